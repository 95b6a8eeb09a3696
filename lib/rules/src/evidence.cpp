#include "core/saved_values.hpp"
#include "core/utf8.hpp"
#include "rules/hit.hpp"

namespace logtrip::rules {

std::string sample_of(const Evidence& evidence) {
  constexpr std::size_t max_sample_size = 512;
  return std::string{utf8::truncate(evidence.draft.text, max_sample_size)};
}

KeptEvidence::KeptEvidence(Unpacker& stored) : bytes_(stored.text()) { static_cast<void>(unpack()); }

KeptEvidence::KeptEvidence(const Evidence& evidence) {
  const alert::Alert& draft = evidence.draft;
  Packer packer;
  pack_all(packer, draft.count, draft.source, draft.file, draft.offset, draft.line, draft.text, draft.text_offset,
           draft.key, draft.fields, draft.labels, draft.before, draft.after, draft.samples, evidence.values);
  packer.number(draft.matches.size());
  for (const alert::Match& match : draft.matches) {
    pack_all(packer, match.pattern, match.start, match.end);
  }
  bytes_ = packer.bytes();
}

Evidence KeptEvidence::unpack() const {
  Evidence evidence;
  if (empty()) {
    return evidence;
  }
  alert::Alert& draft = evidence.draft;
  Unpacker unpacker{bytes_};
  unpack_all(unpacker, draft.count, draft.source, draft.file, draft.offset, draft.line, draft.text, draft.text_offset,
             draft.key, draft.fields, draft.labels, draft.before, draft.after, draft.samples, evidence.values);
  for (std::uint64_t left = unpacker.number(); left > 0; --left) {
    alert::Match& match = draft.matches.emplace_back();
    unpack_all(unpacker, match.pattern, match.start, match.end);
  }
  return evidence;
}

}  // namespace logtrip::rules
