// All the journal sources of a config.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>

#include "feed.hpp"
#include "journal_stream.hpp"
#include "os/descriptor.hpp"

namespace logtrip::engine {

class JournalFeed final : public Feed {
 public:
  JournalFeed(Pipeline& pipeline, const os::Clock& clock) : pipeline_(pipeline), clock_(clock) {}

  // Passes over the keys of files. Throws Error for a damaged value.
  void restore(std::string_view key, std::string_view value);

  void configure(const config::Config& config) override;
  void read() override;
  [[nodiscard]] bool has_more() const override;
  [[nodiscard]] int wake_descriptor() const override { return streams_.empty() ? -1 : wakers_.get(); }
  [[nodiscard]] std::optional<SteadyTime> next_look() const override;
  void stop_at_present_ends() override;
  void report(status::Inputs& inputs) const override;
  void add_losses(status::Losses& losses) const override;

  void checkpoint() override;
  [[nodiscard]] bool has_changes() const override { return !changed_.empty(); }
  void save(state::Transaction& transaction) const override;
  void mark_saved() override { changed_.clear(); }
  void mark_unsaved() override;

 private:
  void look();

  Pipeline& pipeline_;
  const os::Clock& clock_;
  std::map<std::string, std::unique_ptr<JournalStream>> streams_;  // by source, as are the next two
  std::map<std::string, JournalCheckpoint> checkpoints_;
  std::set<std::string> changed_;
  os::Descriptor wakers_;  // an epoll set of the journals' descriptors
  SteadyTime next_look_;
  std::optional<TimePoint> stopped_at_;
};

}  // namespace logtrip::engine
