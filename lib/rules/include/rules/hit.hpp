// A record that a rule matched. It owns all that an alert will need, already redacted, so it can wait and be stored.
#pragma once

#include <cstdint>
#include <string>

#include "alert/alert.hpp"
#include "core/saved.hpp"
#include "rules/verdict.hpp"

namespace logtrip::rules {

// A rule's position in its RuleSet.
using RuleId = std::uint32_t;

struct Evidence {
  alert::Alert draft;  // the members that come from the record
  NamedValues values;  // for the placeholders of the rule's message
};

// Evidence that waits is kept packed: it is several times smaller so, and ready to be stored.
class KeptEvidence {
 public:
  KeptEvidence() = default;
  explicit KeptEvidence(const Evidence& evidence);
  // Throws Error for damaged bytes, so that damage shows now and not when a deadline fires.
  explicit KeptEvidence(Unpacker& stored);

  [[nodiscard]] bool empty() const { return bytes_.empty(); }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  // Blank if nothing is kept.
  [[nodiscard]] Evidence unpack() const;

 private:
  std::string bytes_;
};

// A record's text as one of an alert's `samples`.
[[nodiscard]] std::string sample_of(const Evidence& evidence);

// Who gets an alert. Pagers are the sinks that keep incidents, such as PagerDuty. The numbers are stored.
enum class Audience : std::uint8_t { nobody, everybody, pagers };

struct Hit {
  RuleId rule = 0;
  Role role = Role::trigger;
  // Hashes of the values before redaction, so that two secrets stay two keys and neither is stored.
  std::uint64_t key = 0;
  std::uint64_t value = 0;  // from Detector::observe(), which may also put the bits of a number here
  std::uint64_t repeats = 1;
  Evidence evidence;
};

}  // namespace logtrip::rules
