# Raises every kind of alert on app.log.
listen: 127.0.0.1:0
state_dir: state
sources:
  app: {paths: app.log, start: beginning, labels: {team: shop}}
sinks:
  all: {type: file, path: alerts.json, format: json}
  limited: {type: file, path: limited.json, format: json, limit: {count: 1, within: 1s}}
rules:
  - name: plain
    description: A payment failed.
    match: {regex: 'declined order=(?P<order>\d+)'}
    by: order
    context: {before: 1, after: 1}
    tests: [{log: declined order=1, alerts: 1}]
  - {name: long, match: overflow}
  - {name: burst, match: retry, threshold: {count: 2, within: 1m}, samples: 2}
  - {name: calm, match: retry, cooldown: 1m, samples: 2}
  - {name: silence, match: heartbeat, absent: 1m}
  - {name: pair, match: started, expect: {match: finished, within: 1m}}
  - {name: sequence, match: started, then: {match: declined, within: 1m}}
