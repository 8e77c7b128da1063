#include "io/input.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <limits>
#include <system_error>

namespace cli {

Input::Input(const Path& path) : file_(open_file(path, "rb")) {
  std::setvbuf(file_.get(), nullptr, _IONBF, 0);
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  if (!unknown && size <= std::uintmax_t{std::numeric_limits<long>::max()}) size_ = size;
}

void Input::append(std::size_t count) {
  end_ += std::fread(buffer_.data() + end_, 1, count, file_.get());
  if (std::ferror(file_.get()) != 0) error_ = errno;
}

void Input::refill() {
  if (!file_ || error_ != 0) return;
  std::memmove(buffer_.data(), buffer_.data() + next_, end_ - next_);
  start_ += next_;
  end_ -= next_;
  next_ = 0;
  append(piece - end_);
}

bool Input::discard(std::uint64_t count) {
  const std::uint64_t target = position() + count;
  if (size_) seek(target);
  while (position() < target && !peek(1).empty())
    skip(static_cast<std::size_t>(std::min<std::uint64_t>(target - position(), end_ - next_)));
  return position() == target;
}

std::size_t Input::read(void* target, std::size_t count) {
  std::size_t done = 0;
  while (done < count) {
    const std::size_t taken = peek(1).copy(static_cast<char*>(target) + done, count - done);
    if (taken == 0) break;
    skip(taken);
    done += taken;
  }
  return done;
}

std::uint64_t Input::size() {
  if (!size_) {
    while (error_ == 0 && std::feof(file_.get()) == 0) {
      buffer_.resize(end_ + piece);
      append(piece);
    }
    file_.reset();
    size_ = start_ + end_;
  }
  return *size_;
}

bool Input::lacks(std::uint64_t count) {
  if (size_) return position() + count > *size_;
  const auto visible = static_cast<std::size_t>(std::min<std::uint64_t>(count, piece));
  return peek(visible).size() < visible;
}

void Input::seek(std::uint64_t position) {
  position = std::min(position, size_.value_or(0));
  if (position >= start_ && position - start_ <= end_) {
    next_ = static_cast<std::size_t>(position - start_);
    return;
  }
  if (!file_ || std::fseek(file_.get(), static_cast<long>(position), SEEK_SET) != 0)
    error_ = ESPIPE;
  start_ = position;
  next_ = end_ = 0;
}

std::string Input::take(std::uint64_t count) {
  const std::uint64_t left = std::max(size(), position()) - position();
  std::string bytes(static_cast<std::size_t>(std::min(count, left)), '\0');
  bytes.resize(read(bytes.data(), bytes.size()));
  return bytes;
}

std::string Input::take_rest() {
  std::string rest = take(size());
  file_.reset();
  std::string().swap(buffer_);
  next_ = end_ = 0;
  return rest;
}

void Input::check() const {
  if (error_ != 0)
    throw std::runtime_error("cannot read: " + std::generic_category().message(error_));
}

}  // namespace cli
