#include "health_incidents.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/saved_values.hpp"

namespace logtrip::engine {

void HealthIncidents::review(std::vector<status::Fault> faults, const Review& review) {
  fold_paths(faults);
  std::set<Identity> present;
  for (status::Fault& fault : faults) {
    present.emplace(fault.reason, fault.subject);
    note_present(std::move(fault), review);
  }
  for (auto entry = incidents_.begin(); entry != incidents_.end();) {
    const bool keep = present.contains(entry->first) || note_gone(entry->second, review);
    entry = keep ? std::next(entry) : incidents_.erase(entry);
  }
}

// Resolved incidents keep their places while they are remembered, so that ever new names make no storm either.
void HealthIncidents::fold_paths(std::vector<status::Fault>& faults) const {
  constexpr auto unreadable = status::Fault::Reason::unreadable;
  auto taken = static_cast<std::size_t>(std::count_if(incidents_.begin(), incidents_.end(), [](const auto& entry) {
    return entry.first.first == unreadable && !entry.first.second.empty();
  }));
  std::vector<status::Fault> kept;
  std::size_t folded = 0;
  std::string example;
  for (status::Fault& fault : faults) {
    if (fault.reason != unreadable || incidents_.contains({unreadable, fault.subject}) || taken++ < max_paths) {
      kept.push_back(std::move(fault));
    } else if (folded++ == 0) {
      example = std::move(fault.sentence);
    }
  }
  if (folded > 0) {
    kept.push_back({unreadable, {}, folded == 1 ? example : fmt::format("{}; nor {} more", example, folded - 1)});
  }
  faults = std::move(kept);
}

void HealthIncidents::note_present(status::Fault fault, const Review& review) {
  Incident& incident = incidents_[{fault.reason, fault.subject}];
  incident.gone_since.reset();
  // An alert from memory may have ended with the process, so it goes again, under the same id.
  if (std::exchange(incident.inherited, false) && fault.reason == status::Fault::Reason::state &&
      !incident.sinks.empty()) {
    incident.fault = fault;
    review.on_opened(incident, incident.sinks);
  }
  std::vector<std::string> untold{review.sinks.begin(), review.sinks.end()};
  std::erase_if(untold, [&](const std::string& sink) {
    return std::find(incident.sinks.begin(), incident.sinks.end(), sink) != incident.sinks.end();
  });
  if (untold.empty()) {
    return;
  }
  if (incident.sinks.empty()) {
    incident = {.fault = std::move(fault), .host = review.host, .opened = review.now, .rounds = incident.rounds + 1};
  }
  incident.sinks.insert(incident.sinks.end(), untold.begin(), untold.end());
  changed_ = true;
  review.on_opened(incident, untold);
}

bool HealthIncidents::note_gone(Incident& incident, const Review& review) {
  if (incident.inherited && review.is_in_doubt(incident.fault)) {
    return true;
  }
  incident.gone_since = incident.gone_since.value_or(review.steady);
  const Duration gone_for = review.steady - *incident.gone_since;
  const bool is_proven =
      incident.fault.reason != status::Fault::Reason::state || gone_for >= state_proving_time || review.is_last;
  if (!incident.sinks.empty() && is_proven && (incident.rounds <= prompt_rounds || gone_for >= calm_time)) {
    review.on_resolved(incident);
    incident.sinks.clear();
    changed_ = true;
  }
  return gone_for < memory;
}

void HealthIncidents::inherit(Incident incident) {
  incident.inherited = true;
  Identity identity{incident.fault.reason, incident.fault.subject};
  incidents_.insert_or_assign(std::move(identity), std::move(incident));
}

const HealthIncidents::Incident* HealthIncidents::find_open(status::Fault::Reason reason,
                                                            const std::string& subject) const {
  const auto found = incidents_.find({reason, subject});
  return found == incidents_.end() || found->second.sinks.empty() ? nullptr : &found->second;
}

void HealthIncidents::restore(Unpacker& value) {
  for (std::uint64_t left = value.number(); left > 0; --left) {
    const std::uint64_t reason = value.number();
    if (reason > static_cast<std::uint64_t>(status::Fault::Reason::missing)) {
      throw Error{"a health incident has no known reason"};
    }
    Incident incident{.fault = {.reason = static_cast<status::Fault::Reason>(reason)}};
    unpack_all(value, incident.fault.subject, incident.fault.sentence, incident.host, incident.opened, incident.sinks);
    inherit(std::move(incident));
  }
}

void HealthIncidents::save(Packer& value) const {
  const auto is_open = [](const auto& entry) { return !entry.second.sinks.empty(); };
  value.number(static_cast<std::uint64_t>(std::count_if(incidents_.begin(), incidents_.end(), is_open)));
  for (const auto& [identity, incident] : incidents_) {
    if (incident.sinks.empty()) {
      continue;
    }
    value.number(static_cast<std::uint64_t>(incident.fault.reason));
    pack_all(value, incident.fault.subject, incident.fault.sentence, incident.host, incident.opened, incident.sinks);
  }
}

}  // namespace logtrip::engine
