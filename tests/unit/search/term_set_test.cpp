#include "search/term_set.hpp"

#include <catch2/catch.hpp>

#include "core/error.hpp"
#include "search/long_text.hpp"

namespace logtrip::search {
namespace {

using Occurrences = std::vector<match::Occurrence>;

constexpr PatternOptions any_case{.ignore_case = true};

TEST_CASE("occurrences are offsets into the text as it was") {
  struct Case {
    Term term;
    const char* text;
    Occurrences found;
  };
  const Case cases[] = {{{.text = "aba"}, "ababa", {{0, 0, 3}, {0, 2, 5}}},
                        {{.text = "é"}, "É", {}},
                        {{.text = "ОШИБКА", .options = any_case}, "\xFF ошибка", {{0, 2, 14}}},
                        {{.text = "kill", .options = any_case}, "\u212A \u212AILL", {{0, 4, 10}}},
                        {{.text = "ΟΔΟΣ", .options = any_case}, "οδος", {{0, 0, 8}}},
                        {{.text = "ı", .options = any_case}, "Iiİ", {}},
                        {{.text = "err", .options = {.word = true}}, "error err_ err.", {{0, 11, 14}}}};
  for (const Case& each : cases) {
    CAPTURE(each.term.text);
    Findings findings;
    TermSet{{each.term}}.search(each.text, findings);
    CHECK_THAT(findings.occurrences(), Catch::UnorderedEquals(each.found));
  }
}

TEST_CASE("only waking terms pick lines") {
  const TermSet terms{{{.text = "quiet", .wakes = false}, {.text = R"(took \d+)", .kind = TermKind::regex}}};
  LineList lines;
  terms.candidate_lines("quiet\ntook x\n", lines);
  CHECK(lines == LineList{{6, 12}});
}

TEST_CASE("a regex sees neither the CR nor a NUL hole") {
  const TermSet terms{{{.text = "^abc$", .kind = TermKind::regex}}};
  LineList lines;
  Findings scratch;
  using namespace std::string_view_literals;
  terms.matching_lines("\0\0abc\r\nabcd\n"sv, lines, scratch);
  CHECK(lines == LineList{{0, 6}});
}

TEST_CASE("the bounds of a term set") {
  CHECK_THROWS_AS(TermSet{{Term{}}}, Error);
  CHECK_NOTHROW(TermSet{{{.text = "(" + std::string(70, 'x') + "){1000}", .kind = TermKind::regex}}});
  Findings findings;
  TermSet{{{.text = "a"}, {.text = "b"}}}.search(std::string(500, 'a') + "b", findings);
  CHECK(findings.occurrences().size() == Findings::max_per_term + 1U);
}

TEST_CASE("a long text gives each occurrence once, wherever its window ends") {
  const auto terms = std::make_shared<const TermSet>(std::vector<Term>{{.text = "needle", .options = {.word = true}}});
  for (const std::size_t edge : {mebibyte - LongText::excerpt_reach, mebibyte}) {
    for (std::size_t at = edge - 7; at <= edge; ++at) {
      CAPTURE(at);
      const std::string text = std::string(mebibyte + 100, ' ').replace(at, 14, "needle needles");
      LongText searched{terms};
      searched.append(std::string_view{text}.substr(0, mebibyte));
      searched.append(std::string_view{text}.substr(mebibyte));
      searched.finish();
      CHECK(searched.findings().occurrences() == Occurrences{{0, at, at + 6}});
      const Excerpt* excerpt = searched.excerpt_at(at);
      REQUIRE(excerpt != nullptr);
      CHECK(excerpt->text.substr(at - excerpt->offset, 6) == "needle");
    }
  }
}

TEST_CASE("a long text that is full of one term is still searched for the others") {
  LongText searched{std::make_shared<const TermSet>(std::vector<Term>{{.text = "a"}, {.text = "b"}})};
  searched.append(std::string(mebibyte, 'a'));
  searched.append("b");
  searched.finish();
  CHECK(searched.findings().has(1));
}

TEST_CASE("a long text keeps its findings when the terms change") {
  LongText searched{std::make_shared<const TermSet>(std::vector<Term>{{.text = "old"}, {.text = "kept"}})};
  searched.append("old kept" + std::string(mebibyte, ' '));
  searched.rebind(std::make_shared<const TermSet>(std::vector<Term>{{.text = "kept"}}));
  searched.finish();
  CHECK(searched.findings().occurrences() == Occurrences{{0, 4, 8}});
}

}  // namespace
}  // namespace logtrip::search
