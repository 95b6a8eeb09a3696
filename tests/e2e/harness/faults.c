// Preloaded into the daemon, to cause faults that would otherwise take root or an NFS server.
//
//   FAULT_NO_WATCHES=1                          every inotify watch fails with ENOSPC
//   FAULT_SHRINK_INODE=N FAULT_SHRINK_FLAG=F    while F exists, that file seems half its size; F gains a byte per lie
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

int inotify_add_watch(int descriptor, const char* path, uint32_t mask) {
  if (getenv("FAULT_NO_WATCHES")) {
    errno = ENOSPC;
    return -1;
  }
  return REAL(inotify_add_watch)(descriptor, path, mask);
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
