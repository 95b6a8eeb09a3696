#include "rules/matcher.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/utf8.hpp"
#include "record_view.hpp"
#include "wording.hpp"

namespace logtrip::rules {

std::string context_line(const Rule& rule, std::string_view text) {
  return std::string{utf8::truncate(redact(rule.redactions, text), max_context_line_size)};
}

class RuleMatcher::Workings {
 public:
  explicit Workings(const RuleSet& rules) : rules_(rules), searched_(*rules.terms()) {}

  void find_hits(const MatchInput& given, std::vector<Hit>& hits) {
    searched_.search(given.record);
    woken_ = given.scope.sleepless;
    for (const search::TermId term : searched_.found_terms()) {
      if (const std::optional<SelectorId> id = rules_.woken_by(term); id && given.scope.applies[*id]) {
        woken_.push_back(*id);
      }
    }
    std::sort(woken_.begin(), woken_.end());
    woken_.erase(std::unique(woken_.begin(), woken_.end()), woken_.end());
    for (const SelectorId id : woken_) {
      const Selector& selector = rules_.selectors()[id];
      if (refusal(selector, given).clause == Clause::none) {
        hits.push_back(make_hit(view_of(selector, given), selector));
        observe(id, given, hits.back());
      }
    }
  }

  std::vector<Verdict> explain(const MatchInput& given) {
    searched_.search(given.record);
    std::vector<Verdict> verdicts;
    for (SelectorId id = 0; id < rules_.selectors().size(); ++id) {
      const Selector& selector = rules_.selectors()[id];
      if (selector.role == Role::probe) {
        continue;
      }
      Verdict verdict{.rule = rules_.rules()[selector.rule].spec.name, .role = selector.role};
      if (given.scope.applies[id]) {
        decide(selector, given, verdict);
      } else {
        verdict.clause = "sources";
        verdict.reason = "it does not read the source " + quoted(given.origin.source);
      }
      verdicts.push_back(std::move(verdict));
    }
    // People read a rule's trigger before its answer.
    for (std::size_t index = 0; index + 1 < verdicts.size(); ++index) {
      if (verdicts[index].role == Role::answer) {
        std::swap(verdicts[index], verdicts[index + 1]);
        ++index;
      }
    }
    return verdicts;
  }

 private:
  enum class Clause { none, match, unless, where };
  struct Refusal {
    Clause clause = Clause::none;
    const FieldCheck* check = nullptr;
  };

  class Matched final : public MatchedRecord {
   public:
    Matched(Workings& matcher, SelectorId trigger, const MatchInput& given)
        : matcher_(matcher), trigger_(trigger), given_(given) {}

    [[nodiscard]] std::optional<std::string_view> field(std::string_view name) const override {
      return value_of(matcher_.view_of(matcher_.rules_.selectors()[trigger_], given_), name);
    }

    [[nodiscard]] bool passes(std::size_t probe) const override {
      MatchSpans own = std::exchange(matcher_.spans_, {});
      const Refusal refused = matcher_.refusal(matcher_.rules_.selectors()[trigger_ + 1 + probe], given_);
      matcher_.spans_ = std::move(own);
      return refused.clause == Clause::none;
    }

   private:
    Workings& matcher_;
    SelectorId trigger_;
    const MatchInput& given_;
  };

  void observe(SelectorId id, const MatchInput& given, Hit& hit) {
    if (hit.role == Role::trigger) {
      for (const auto& detector : rules_.rules()[hit.rule].spec.detectors) {
        detector->observe(Matched{*this, id, given}, hit);
      }
    }
  }

  [[nodiscard]] RecordView view_of(const Selector& selector, const MatchInput& given) const {
    return {rules_, rules_.rules()[selector.rule], given.record, given.fields, given.origin, spans_};
  }

  // Leaves the match's spans in spans_.
  Refusal refusal(const Selector& selector, const MatchInput& given) {
    spans_.occurrences.clear();
    spans_.groups.clear();
    if (selector.match && !searched_.holds(*selector.match)) {
      return {Clause::match};
    }
    if (selector.unless && searched_.holds(*selector.unless)) {
      return {Clause::unless};
    }
    if (selector.match) {
      searched_.find_spans(*selector.match, spans_);
    }
    for (const FieldCheck& check : selector.where) {
      if (!check.condition.holds(value_of(view_of(selector, given), check.field))) {
        return {Clause::where, &check};
      }
    }
    return {};
  }

  void decide(const Selector& selector, const MatchInput& given, Verdict& verdict) {
    const Refusal refused = refusal(selector, given);
    const RecordView view = view_of(selector, given);
    verdict.taken = refused.clause == Clause::none;
    if (refused.check != nullptr) {
      const std::optional<std::string_view> value = value_of(view, refused.check->field);
      verdict.clause = "where";
      verdict.reason = fmt::format("{} must {}, and is {}", refused.check->field, refused.check->condition.demand(),
                                   value ? quoted(*value) : "missing");
      const std::string own_name = "fields." + refused.check->field;
      if (const std::optional<std::string_view> own = value_of(view, own_name); own && own != value) {
        verdict.reason += fmt::format(R"(; the line's own is "{}")", own_name);
      }
    } else if (refused.clause == Clause::unless && selector.unless) {
      verdict.clause = "unless";
      verdict.reason = searched_.reason(*selector.unless);
    } else {
      verdict.clause = selector.match ? "match" : "where";
      verdict.reason = selector.match ? searched_.reason(*selector.match) : "every field test holds";
    }
    if (verdict.taken || refused.clause == Clause::where) {
      Hit hit = make_hit(view, selector);
      verdict.fields = std::move(hit.evidence.draft.fields);
      verdict.key = std::move(hit.evidence.draft.key);
    }
  }

  const RuleSet& rules_;
  SearchedRecord searched_;
  std::vector<SelectorId> woken_;
  MatchSpans spans_;
};

RuleMatcher::RuleMatcher(const RuleSet& rules) : workings_(std::make_unique<Workings>(rules)) {}
RuleMatcher::~RuleMatcher() = default;

void RuleMatcher::find_hits(const MatchInput& given, std::vector<Hit>& hits) { workings_->find_hits(given, hits); }
std::vector<Verdict> RuleMatcher::explain(const MatchInput& given) { return workings_->explain(given); }

}  // namespace logtrip::rules
