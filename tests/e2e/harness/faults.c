// Preloaded into the daemon, to cause faults that would otherwise take root or an NFS server.
//
//   FAULT_NO_WATCHES=1                          every inotify watch fails with ENOSPC
//   FAULT_SHRINK_INODE=N FAULT_SHRINK_FLAG=F    while F exists, that file seems half its size; F gains a byte per lie
//   FAULT_CLOCK_AHEAD=N                         the clock on the wall is N seconds ahead
//   FAULT_DISK=D FAULT_DISK_SIZE=F              the files in the directory D cannot grow past the size of F together
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

int inotify_add_watch(int descriptor, const char* path, uint32_t mask) {
  if (getenv("FAULT_NO_WATCHES")) {
    errno = ENOSPC;
    return -1;
  }
  return REAL(inotify_add_watch)(descriptor, path, mask);
}

int clock_gettime(clockid_t clock, struct timespec* time) {
  const int result = REAL(clock_gettime)(clock, time);
  const char* ahead = getenv("FAULT_CLOCK_AHEAD");
  if (result == 0 && ahead && clock == CLOCK_REALTIME) {
    time->tv_sec += atoi(ahead);
  }
  return result;
}

static int lacks_room(int descriptor, off64_t end) {
  struct stat file, disk, each;
  const char* path = getenv("FAULT_DISK");
  if (!path || fstat(descriptor, &file) != 0 || end <= file.st_size || stat(getenv("FAULT_DISK_SIZE"), &disk) != 0) {
    return 0;
  }
  DIR* directory = opendir(path);
  if (!directory) {
    return 0;
  }
  off64_t used = 0;
  int is_on_it = 0;
  for (struct dirent* entry; (entry = readdir(directory));) {
    if (fstatat(dirfd(directory), entry->d_name, &each, 0) == 0 && S_ISREG(each.st_mode)) {
      used += each.st_size;
      is_on_it |= each.st_ino == file.st_ino;
    }
  }
  closedir(directory);
  return is_on_it && used + end - file.st_size > disk.st_size;
}

// SQLite takes room with these two; which of them depends on how it was built.
ssize_t pwrite64(int descriptor, const void* bytes, size_t size, off64_t offset) {
  if (lacks_room(descriptor, offset + size)) {
    errno = ENOSPC;
    return -1;
  }
  return REAL(pwrite64)(descriptor, bytes, size, offset);
}

int posix_fallocate64(int descriptor, off64_t offset, off64_t size) {
  return lacks_room(descriptor, offset + size) ? ENOSPC : REAL(posix_fallocate64)(descriptor, offset, size);
}

// The daemon learns every size from statx.
int statx(int directory, const char* path, int flags, unsigned mask, struct statx* status) {
  const int result = REAL(statx)(directory, path, flags, mask, status);
  const char* inode = getenv("FAULT_SHRINK_INODE");
  if (result != 0 || !inode || status->stx_ino != strtoull(inode, NULL, 10)) {
    return result;
  }
  const int flag = open(getenv("FAULT_SHRINK_FLAG"), O_WRONLY | O_APPEND | O_CLOEXEC);
  if (flag >= 0) {
    if (write(flag, ".", 1) == 1) {
      status->stx_size /= 2;
    }
    close(flag);
  }
  return result;
}
