// One rule's keys: in the order of their last use, and with a note of which have changed since they were saved.
#pragma once

#include <array>
#include <cstdint>
#include <list>
#include <optional>
#include <unordered_map>
#include <vector>

#include "core/saved.hpp"
#include "key_state.hpp"

namespace logtrip::rules {

class KeyTable {
 public:
  // From the first to go to the one that never does.
  enum class Shelf : std::uint8_t { idle, open, pending };

  struct Entry {
    KeyState state;
    std::optional<TimePoint> due;
    Shelf shelf = Shelf::idle;
    bool saved = false;    // the store has a row for it
    bool changed = false;  // it is listed in changed_
  };

  // The identity is the rule's, and begins each stored key. Changes are noted only if they will be saved.
  KeyTable(std::uint64_t identity, bool is_saved) : identity_(identity), is_saved_(is_saved) {}

  [[nodiscard]] static std::optional<std::uint64_t> identity_in(std::string_view stored_key);

  [[nodiscard]] std::size_t size() const { return index_.size(); }
  [[nodiscard]] Entry* find(std::uint64_t key);
  Entry& add(KeyState state);
  // After each change. The entry becomes the most recently used.
  void note_change(Entry& entry);
  // After a change of `due` alone.
  void reshelve(Entry& entry);
  void erase(const Entry& entry);
  void erase_all();
  [[nodiscard]] const Entry* oldest(Shelf shelf) const;
  // Least recently used first.
  [[nodiscard]] std::vector<Entry*> entries();

  [[nodiscard]] bool has_changes() const { return !changed_.empty() || !erased_.empty(); }
  void save(StateWriter& writer) const;
  void mark_saved();

 private:
  std::list<Entry>& list_of(Shelf shelf) { return shelves_.at(static_cast<std::size_t>(shelf)); }
  [[nodiscard]] std::string stored_key(std::uint64_t key) const;

  std::uint64_t identity_;
  bool is_saved_;
  std::array<std::list<Entry>, 3> shelves_;
  std::unordered_map<std::uint64_t, std::list<Entry>::iterator> index_;
  std::vector<std::uint64_t> changed_;  // emptied by each commit; reading waits while commits fail
  std::vector<std::uint64_t> erased_;
};

}  // namespace logtrip::rules
