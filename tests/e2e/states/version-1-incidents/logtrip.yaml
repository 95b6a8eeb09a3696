# The state holds absolute paths. This one is the same wherever the test runs.
sources:
  app: {paths: [/proc/self/cwd/app.log], start: beginning}
sinks:
  json: {type: file, path: /proc/self/cwd/alerts.json, format: json}
  hook: {type: webhook, url: "${HOOK_URL}", default: false}
rules:
  - {name: queued, match: disk full, sinks: [json, hook]}
  - {name: counted, match: login failed, by: [ip], threshold: {count: 3, within: 36500d}}
  - {name: awaited, match: job began, by: [job], expect: {match: job ended, within: 36500d}}
  - {name: overdue, match: order placed, by: [order], expect: {match: order paid, within: 1m}}
  - {name: watched, match: heartbeat, by: [node], absent: 36500d}
  - {name: silent, match: tick, by: [node], absent: 1h}
  - {name: held, match: fan stopped, by: [fan], cooldown: 36500d}
  - {name: muted, match: noisy}
