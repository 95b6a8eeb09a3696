#include "key_table.hpp"

#include <algorithm>
#include <charconv>
#include <iterator>

#include "core/hash.hpp"

namespace logtrip::rules {

std::optional<std::uint64_t> KeyTable::identity_in(std::string_view stored_key) {
  constexpr int base = 16;
  std::uint64_t identity = 0;
  const bool read = std::from_chars(stored_key.begin(), stored_key.end(), identity, base).ec == std::errc{};
  return read ? std::optional{identity} : std::nullopt;
}

std::string KeyTable::stored_key(std::uint64_t key) const { return to_hex(identity_) + '/' + to_hex(key); }

KeyTable::Entry* KeyTable::find(std::uint64_t key) {
  const auto found = index_.find(key);
  return found == index_.end() ? nullptr : &*found->second;
}

KeyTable::Entry& KeyTable::add(KeyState state) {
  std::list<Entry>& idle = list_of(Shelf::idle);
  const auto entry = idle.insert(idle.end(), {.state = std::move(state)});
  index_.emplace(entry->state.key, entry);
  return *entry;
}

void KeyTable::reshelve(Entry& entry) {
  const Shelf resting = entry.state.open ? Shelf::open : Shelf::idle;
  std::list<Entry>& from = list_of(std::exchange(entry.shelf, entry.due ? Shelf::pending : resting));
  list_of(entry.shelf).splice(list_of(entry.shelf).end(), from, index_.at(entry.state.key));
}

void KeyTable::note_change(Entry& entry) {
  reshelve(entry);
  if (is_saved_ && !std::exchange(entry.changed, true)) {
    changed_.push_back(entry.state.key);
  }
}

void KeyTable::erase(const Entry& entry) {
  const std::uint64_t key = entry.state.key;
  if (entry.saved) {
    erased_.push_back(key);
  }
  list_of(entry.shelf).erase(index_.at(key));
  index_.erase(key);
}

void KeyTable::erase_all() {
  for (const Entry* entry : entries()) {
    erase(*entry);
  }
}

const KeyTable::Entry* KeyTable::oldest(Shelf shelf) const {
  const std::list<Entry>& list = shelves_.at(static_cast<std::size_t>(shelf));
  return list.empty() ? nullptr : &list.front();
}

std::vector<KeyTable::Entry*> KeyTable::entries() {
  std::vector<Entry*> all;
  for (std::list<Entry>& shelf : shelves_) {
    for (Entry& entry : shelf) {
      all.push_back(&entry);
    }
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Entry* one, const Entry* two) { return one->state.touched < two->state.touched; });
  return all;
}

void KeyTable::save(StateWriter& writer) const {
  // In the store's own order, so that a flood of keys visits each of its pages once.
  std::vector<std::uint64_t> keys = erased_;
  std::copy_if(changed_.begin(), changed_.end(), std::back_inserter(keys),
               [&](std::uint64_t key) { return index_.contains(key); });
  std::sort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  for (const std::uint64_t key : keys) {
    if (const auto found = index_.find(key); found != index_.end()) {
      writer.put(stored_key(key), pack(found->second->state));
    } else {
      writer.erase(stored_key(key));
    }
  }
}

void KeyTable::mark_saved() {
  for (const std::uint64_t key : std::exchange(changed_, {})) {
    if (Entry* entry = find(key)) {
      entry->saved = true;
      entry->changed = false;
    }
  }
  erased_ = {};
}

}  // namespace logtrip::rules
