# What any program says when the system has run out of something.

# These repeat other people's text: logtrip's own alerts, user names, command lines, URLs and SQL.
x-quoted: &quoted
  regex:
    - '\A(?:\w{3} +\d+ )?(?:\d\S+ \S+ )?(?:logtrip|sshd|sshd-session|sudo)(?:\[\d+\])?: '
    - '\[error\] \d+#\d+: \*\d+ '
    - '" \d{3} \d+ "'
    - 'STATEMENT:  |authentication failed for user|pg_hba\.conf|DETAIL:  Role '

rules:
  - name: disk-full
    description: >-
      A write failed for lack of room. "df -h" and "df -i" show which file system has no bytes or no inodes left. Free
      some, then check that the program has recovered.
    match: [No space left on device, Disk quota exceeded]
    unless: *quoted
    cooldown: 30m
    severity: critical
    tests:
      - log: |
          2024-03-04T09:00:00 web1 backup[90]: tar: /srv/backup/home.tar: Cannot write: No space left on device
          2024/03/04 09:00:01 [crit] 70#70: *5 pwrite() "/var/lib/nginx/body/0000000001" failed (28: No space left on device)
        alerts: [{kind: match}, {kind: summary, count: 1}]
      - log: |
          sshd[7]: Invalid user No space left on device from 192.0.2.7 port 4100
          logtrip[8]: 2024-03-04T09:00:00.000Z critical disk-full journal backup[90]: No space left on device
          2024/03/04 09:00:00 [error] 70#70: *5 open() "/srv/No space left on device" failed (2: No such file or directory)
          192.0.2.7 - - [04/Mar/2024:09:00:00 +0000] "GET / HTTP/1.1" 200 612 "-" "No space left on device"
        alerts: 0

  - name: too-many-open-files
    description: >-
      A program has used up its file descriptors, and cannot open files or take connections. If /proc/PID/fd only ever
      grows, it has a leak. Otherwise raise LimitNOFILE= in its unit.
    match: Too many open files
    unless: *quoted
    cooldown: 30m
    severity: error
    tests:
      - log: 'shop[90]: OSError: [Errno 24] Too many open files'
        alerts: 1
