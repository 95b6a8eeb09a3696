# The state holds absolute paths. This one is the same wherever the test runs.
sources:
  app: {paths: [/proc/self/cwd/app.log], start: beginning}
sinks:
  json: {type: file, path: /proc/self/cwd/alerts.json, format: json}
  hook: {type: webhook, url: "${HOOK_URL}", default: false}
  batch: {type: webhook, url: "${HOOK_URL}", default: false, batch: {every: 3650d}}
rules:
  - {name: queued, match: disk full, sinks: [json, hook, batch]}
  - name: counted
    match: {regex: 'login failed from (?P<ip>\S+)'}
    by: [ip]
    threshold: {count: 3, within: 36500d}
  - {name: held, match: fan stopped, cooldown: 36500d}
  - name: started
    match: {regex: 'backup of (?P<what>\w+) began'}
    then: {match: backup failed, within: 36500d}
  - {name: muted, match: noisy}
