# yaml-language-server: $schema=/usr/share/logtrip/logtrip.schema.json
#
# logtrip's default config. After a change, run `systemctl reload logtrip`, which checks it first.
version: 1

# The rule packs. Put your own sources, sinks and rules in a new file beside them, which no upgrade will touch.
include: [rules.d/*.yaml]

state_dir: /var/lib/logtrip

# For a status page and Prometheus metrics:
# listen: 127.0.0.1:9586

sources:
  # rsyslog's files, such as /var/log/syslog and auth.log, are copies of this. Adding them would count each line twice.
  journal:
    journal: {}

  # These do not log to the journal. A path that does not exist is read when it appears.
  nginx:
    paths: [/var/log/nginx/error.log]
  postgresql:
    paths: [/var/log/postgresql/*.log]
  apt:
    paths: [/var/log/apt/term.log]

sinks:
  alerts: {type: file, path: /var/log/logtrip/alerts.log}
