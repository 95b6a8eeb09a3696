#include "policy/refusals.hpp"

namespace logtrip::deliver {

void Refusals::configure(const SinkConfig& sink) {
  settings_ = fingerprint_of(sink);
  if (state_.settings != settings_) {
    state_ = {};
  }
}

void Refusals::note_delivery() { state_ = {}; }

void Refusals::note_failure(Retry retry, const std::string& reason) {
  if (retry == Retry::is_useless) {
    ++state_.alerts;
  } else if (retry == Retry::needs_mending) {
    state_.of_logtrip = true;
  } else {
    return;
  }
  state_.settings = settings_;
  state_.reason = reason;
}

Refusal Refusals::verdict() const {
  if (state_.of_logtrip) {
    return Refusal::of_logtrip;
  }
  return state_.alerts >= alerts_in_a_row ? Refusal::of_alerts : Refusal::none;
}

void Refusals::restore(Unpacker& record) {
  saved_ = state_ = {
      .of_logtrip = record.flag(), .alerts = record.number(), .settings = record.number(), .reason = record.text()};
}

void Refusals::save(Packer& record) const {
  record.flag(state_.of_logtrip).number(state_.alerts).number(state_.settings).text(state_.reason);
}

}  // namespace logtrip::deliver
