# logtrip's default config. After a change, run `logtrip check`, then `systemctl reload logtrip`.
version: 1

# Files here may add sources, sinks and rules, and survive an upgrade of this one.
include: [rules.d/*.yaml]

# A path that does not exist costs nothing, and is read when it appears.
sources:
  system:
    # Written by rsyslog. It holds the kernel's messages too, so kern.log would only repeat them.
    paths: [/var/log/syslog]
  auth:
    paths: [/var/log/auth.log]
  packages:
    paths: [/var/log/apt/term.log, /var/log/unattended-upgrades/unattended-upgrades-dpkg.log]
  services:
    paths:
      - /var/log/nginx/error.log
      - /var/log/apache2/error.log
      - /var/log/postgresql/*.log
      - /var/log/mysql/error.log

# Not the console: under systemd that ends up in /var/log/syslog, where each alert would match again.
sinks:
  alerts: {type: file, path: /var/log/logtrip/alerts.log, max_size: 10MB, max_files: 5}

# Each of these is rare on a healthy machine and worth a look when it happens.
rules:
  - name: out-of-memory
    sources: [system]
    match: ["Out of memory: Killed process", "cgroup out of memory: Killed process"]
    severity: critical

  - name: disk-full
    match: [No space left on device, Disk quota exceeded]
    severity: critical

  - name: storage-error
    sources: [system]
    match:
      - I/O error, dev
      - critical medium error
      - EXT4-fs error
      - BTRFS error
      - Corruption of in-memory data
      - Remounting filesystem read-only
      - Disk failure on
    # Empty floppy and optical drives, common in virtual machines, fail every probe.
    unless: [dev fd0, dev sr0]
    severity: critical

  - name: kernel-fault
    sources: [system]
    match: [Kernel panic, kernel BUG at, "BUG: soft lockup", "BUG: kernel NULL pointer", "[Hardware Error]"]
    severity: critical

  - name: process-crashed
    sources: [system]
    match: [segfault at, code=dumped]
    severity: error

  - name: service-failed
    sources: [system]
    match: {all: ["systemd[1]: ", Failed with result]}
    severity: error

  - name: resource-limit
    match: [Too many open files, "table full, dropping packet", worker_connections are not enough]
    severity: error

  - name: sudo-refused
    sources: [auth]
    match: [NOT in sudoers, incorrect password attempt]

  - name: account-created
    sources: [auth]
    match: "new user: name="
    severity: info

  - name: package-install-failed
    sources: [packages]
    match: "dpkg: error processing"
    severity: error
