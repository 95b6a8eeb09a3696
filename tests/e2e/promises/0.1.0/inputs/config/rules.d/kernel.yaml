# The Linux kernel, in the journal or in a syslog file.

# Other programs may quote the kernel's words, or a stranger's.
x-kernel: &kernel {regex: '\A(?:\w{3} +\d+ )?(?:\d\S+ \S+ )?kernel: '}

rules:
  - name: kernel-out-of-memory
    description: >-
      The kernel killed a process to free memory. "journalctl -k" lists what each process held. Mend the one that grew,
      give it a MemoryMax= of its own, or add memory.
    match: {all: [*kernel, {regex: '[Oo]ut of memory[^:]*: Killed process \d+ \((?P<program>.*)\)'}]}
    by: program
    cooldown: 10m
    severity: critical
    message: '{program} was killed for lack of memory'
    tests:
      - log: |
          kernel: java invoked oom-killer: gfp_mask=0x140cca(GFP_HIGHUSER_MOVABLE|__GFP_COMP), order=0, oom_score_adj=0
          kernel: Out of memory: Killed process 811 (java) total-vm:9120044kB, anon-rss:3801220kB, file-rss:0kB
          Mar  4 09:00:00 web1 kernel: [ 5120.118230] Memory cgroup out of memory: Killed process 812 (node) total-vm:1204400kB
          sshd[7]: Invalid user kernel: Out of memory: Killed process 1 (init) from 192.0.2.7 port 4100
        alerts: [{key.program: java}, {key.program: node}]

  - name: kernel-disk-error
    description: >-
      A disk failed a read or a write. Make sure that your backup is recent, then look at "smartctl -a" and the cables.
      Replace a disk with medium errors.
    match: {all: [*kernel, {regex: '(?:I/O|critical medium|critical target) error, dev (?P<device>[^,]+), sector \d+'}]}
    # Empty floppy and optical drives fail every probe, and so do loop devices as they are detached.
    where: {device: {not: {regex: '^(?:fd|sr|loop)\d'}}}
    # So does a virtual disk that is asked for a shortcut which it lacks.
    unless: ['(DISCARD)', '(WRITE_ZEROES)']
    by: device
    cooldown: 1h
    severity: critical
    tests:
      - log: |
          kernel: I/O error, dev fd0, sector 0 op 0x0:(READ) flags 0x0 phys_seg 1 prio class 2
          kernel: critical target error, dev sdc, sector 2048 op 0x3:(DISCARD) flags 0x800 phys_seg 1 prio class 2
          kernel: I/O error, dev sda, sector 81920 op 0x1:(WRITE) flags 0x800 phys_seg 4 prio class 2
          kernel: blk_update_request: critical medium error, dev nvme0n1, sector 7340032 op 0x0:(READ) flags 0x0
        alerts: [{key.device: sda}, {key.device: nvme0n1}]

  - name: kernel-file-system-error
    description: >-
      A file system is damaged, and may have stopped taking writes. Copy off what matters, rule out the disk, then
      unmount it and run fsck, xfs_repair or "btrfs check".
    match:
      all:
        - *kernel
        - regex:
            - '(?:EXT4-fs|BTRFS:?) (?:error|critical) \(device (?P<device>[^):\s]+)'
            - 'EXT4-fs \((?P<device>[^)]+)\): Remounting filesystem read-only'
            - 'XFS \((?P<device>[^)]+)\): (?:Corruption|Metadata corruption|.*Shutting down filesystem)'
    by: device
    cooldown: 1h
    severity: critical
    tests:
      - log: |
          kernel: EXT4-fs (sda1): mounted filesystem with ordered data mode. Quota mode: none.
          kernel: EXT4-fs error (device sda2): ext4_lookup:1855: inode #4410: comm find: deleted inode referenced: 4471
          kernel: EXT4-fs (sda3): Remounting filesystem read-only
          kernel: XFS (dm-1): Corruption of in-memory data detected.  Shutting down filesystem
          kernel: BTRFS error (device sdb1): bdev /dev/sdb1 errs: wr 0, rd 0, flush 0, corrupt 1, gen 0
        alerts: [{key.device: sda2}, {key.device: sda3}, {key.device: dm-1}, {key.device: sdb1}]

  - name: kernel-raid-degraded
    description: >-
      A software RAID array lost a disk, and may not survive losing another. See /proc/mdstat, replace the disk, and add
      the new one with "mdadm --add".
    match: {all: [*kernel, {regex: 'md/raid\d*:(?P<array>\S+): Disk failure on (?P<device>[^,]+), disabling device'}]}
    severity: critical
    message: 'the array {array} lost {device}'
    tests:
      - log: |
          kernel: md/raid1:md0: Disk failure on sdb1, disabling device.
          kernel: md/raid1:md0: Operation continuing on 1 devices.
        alerts: [{message: the array md0 lost sdb1}]

  - name: kernel-segfault
    description: >-
      A program crashed on a bad address or instruction. "coredumpctl info" has its stack, if systemd-coredump is
      installed. If unrelated programs crash, test the memory.
    match:
      all:
        - *kernel
        - regex: 'kernel: (?:\[ *[\d.]+\] )?(?:traps: )?(?P<program>.*)\[\d+\]:? (?:segfault at|general protection|trap invalid opcode|trap divide error) '
    by: program
    cooldown: 1h
    severity: error
    tests:
      - log: |
          kernel: php-fpm8.2[3301]: segfault at 18 ip 000055d0c41a7b20 sp 00007ffd2c1e0a48 error 4 in php-fpm8.2[55d0c4000000+30c000]
          Mar  4 09:00:00 web1 kernel: [  901.224871] traps: thumbs[77] trap invalid opcode ip:40a1f2 sp:7ffe01c2 error:0
        alerts: [{key.program: php-fpm8.2}, {key.program: thumbs}]

  - name: kernel-fault
    description: >-
      The kernel hit a bug of its own, or a CPU stopped making progress. Save the trace from "journalctl -k", and reboot
      into the latest kernel. In a virtual machine, a lockup often means that the host is overloaded.
    match:
      all:
        - *kernel
        - - 'Kernel panic - not syncing'
          - 'kernel BUG at '
          - 'BUG: kernel NULL pointer dereference'
          - 'BUG: unable to handle '
          - 'BUG: soft lockup'
          - 'Watchdog detected hard LOCKUP'
    cooldown: 1h
    severity: critical
    tests:
      - log: 'kernel: watchdog: BUG: soft lockup - CPU#1 stuck for 48s! [kworker/1:2:118]'
        alerts: 1
      - log: 'kernel: BUG: kernel NULL pointer dereference, address: 0000000000000010'
        alerts: 1
      - log: 'kernel: NMI watchdog: Enabled. Permanently consumes one hw-PMU counter.'
        alerts: 0

  - name: kernel-hardware-error
    description: >-
      The CPU, the memory or a bus reported a fault. One corrected error does no harm. If it recurs, find the part with
      rasdaemon or in the firmware's event log, and replace it.
    match: {all: [*kernel, '[Hardware Error]']}
    cooldown: 6h
    severity: error
    tests:
      - log: |
          kernel: mce: CPU0: Thermal monitoring enabled (TM1)
          kernel: mce: [Hardware Error]: Machine check events logged
        alerts: [{line: 2}]

  - name: kernel-task-hung
    description: >-
      A process has been stuck in the kernel for minutes, most often on a slow disk or a network file system that does
      not answer. The trace in "journalctl -k" shows which.
    match: {all: [*kernel, {regex: 'INFO: task .* blocked for more than \d+ seconds'}]}
    cooldown: 1h
    severity: error
    tests:
      - log: 'kernel: INFO: task jbd2/sda1-8:301 blocked for more than 120 seconds.'
        alerts: 1

  - name: kernel-conntrack-full
    description: >-
      The firewall's table of connections is full, so new ones are dropped. Look for a flood with "conntrack -L". If the
      traffic is real, raise the sysctl net.netfilter.nf_conntrack_max.
    match: {all: [*kernel, 'table full, dropping packet']}
    cooldown: 1h
    severity: error
    tests:
      - log: 'kernel: nf_conntrack: nf_conntrack: table full, dropping packet'
        alerts: 1
