# yaml-language-server: $schema=/usr/share/logtrip/logtrip.schema.json
#
# logtrip's default config. After a change, run `systemctl reload logtrip`, which checks it first.
version: 1

# The rule packs. Put your own sources, sinks and rules in a new file beside them, which no upgrade will touch.
include: [rules.d/*.yaml]

state_dir: /var/lib/logtrip

# For a status page and Prometheus metrics:
# listen: 127.0.0.1:9586

# Alerts about logtrip itself go here. Add your own sinks with "health: {sinks: [NAME]}" in your own file.
health:
  sinks: [alerts]

# A stranger can get whole lines into some logs, so each file below is kept from the packs for other programs. Your own
# rules, and the two for a full disk and too many open files, read every source.
x-no-packs: &no-packs
  ['!account-created', '!administrator-added', '!password-guessing', '!package-failed', '!jvm-*', '!kernel-*',
   '!nginx-*', '!postgresql-*', '!python-*', '!gunicorn-worker-timeout', '!ssh-*', '!sudo-*', '!su-wrong-password',
   '!unit-failed', '!unit-gave-up', '!unit-not-started', '!journal-dropped-messages']

sources:
  # rsyslog's files, such as /var/log/syslog and auth.log, are copies of this. Adding them would count each line twice.
  journal:
    journal: {}

  # These do not log to the journal. A path that does not exist is read when it appears.
  nginx:
    paths: [/var/log/nginx/error.log]
    if_missing: ignore
    rules: [*no-packs, 'nginx-*']
    # What follows a line break in a URL or a user name stays with its line.
    multiline: {start: '^\d{4}/\d\d/\d\d [\d:]{8} \[', wait: 200ms}
  postgresql:
    paths: [/var/log/postgresql/*.log]
    if_missing: ignore
    rules: [*no-packs, 'postgresql-*']
    multiline: postgresql
  apt:
    paths: [/var/log/apt/term.log]
    if_missing: ignore
    rules: [*no-packs, package-failed]

sinks:
  alerts: {type: file, path: /var/log/logtrip/alerts.log}
