# Every key that a config may have. It is checked and its tests are run, but it is never started.
version: 1
include: included.yaml
state_dir: state
listen: {address: "127.0.0.1:0", token: "${file:list.txt}"}
redact: ['password=(\S+)']
x-anything: {is: ignored}

sources:
  app:
    paths: [logs/*.log]
    exclude: [logs/debug.log]
    start: beginning
    format: text
    multiline: {start: '^\d', wait: 1s}
    timestamp: {field: ts, format: "%Y-%m-%d %H:%M:%S"}
    timezone: Europe/Paris
    path_fields: 'logs/(?P<name>\w+)\.log'
    labels: {team: shop}
  java: {paths: java.log, start: end, format: auto, multiline: java, timestamp: none}
  python: {paths: python.log, format: docker, multiline: python}
  pods: {paths: pods.log, format: cri, multiline: indented}
  units:
    journal: {units: [shop.service], priority: warning, directory: journal}

sinks:
  screen:
    type: console
    format: text
    min_severity: error
    default: false
    limit: {count: 10, within: 1m}
    max_pending: 100
  disk: {type: file, path: alerts.log, format: json, max_size: 1000000, max_files: 3, batch: {every: 1h}}
  syslog: {type: syslog, address: "tcp://127.0.0.1:1", facility: local3, timeout: 5s}
  journal: {type: journal, socket: journal.socket, timeout: 5s}
  hook: {type: webhook, url: &url "https://127.0.0.1:1/", headers: &headers {X-Team: shop}, ca_file: list.txt,
         proxy: &proxy "http://127.0.0.1:1", timeout: 5s}
  chat: {type: slack, url: *url, headers: *headers, ca_file: list.txt, proxy: *proxy, timeout: 5s}
  fleet: {type: alertmanager, url: *url, headers: *headers, ca_file: list.txt, proxy: *proxy, timeout: 5s,
          resolve_after: 1h}
  pager: {type: pagerduty, url: *url, headers: *headers, ca_file: list.txt, proxy: *proxy, timeout: 5s,
          routing_key: 0123456789abcdef0123456789abcdef}
  mail: {type: mail, url: "smtp://127.0.0.1:1", from: a@example.org, to: [b@example.org], user: a, password: b,
         starttls: always, ca_file: list.txt, timeout: 5s}
  program: {type: exec, command: [/bin/true, argument], timeout: 5s}

rules:
  - name: matching
    description: Every way to match.
    match:
      any:
        - {contains: [denied], ignore_case: true, word: true}
        - {contains_from: list.txt}
        - {regex_from: list.txt}
        - all: [{regex: 'refused \d+'}, {not: retrying}]
    unless: healthcheck
    sources: [java]
    severity: critical
    message: "{rule} saw {match}"
    labels: {team: shop}
    context: {before: 1, after: 1}
    redact: ['token=(\S+)']
    sinks: [screen]
    tests:
      - {log: [access DENIED], source: java, file: java.log, alerts: [{severity: critical}]}
      - {log: healthcheck denied, alerts: 0}
  - name: fields
    severity: info
    where:
      level: {equals: [error], ignore_case: true}
      status: {gte: 500, lt: 600}
      took: {gt: 1, lte: 9}
      path: {contains: admin}
      agent: {regex: '^curl'}
      user: {in_from: list.txt}
      ip: {cidr: [192.0.2.0/24]}
      peer: {not: {cidr_from: list.txt}}
      trace: {exists: true}
  - name: counting
    severity: warning
    match: {regex: 'failed for (?P<user>\w+) from (?P<ip>\S+)'}
    by: [ip]
    threshold: {count: 5, within: 10m, distinct: user}
    cooldown: 1d
    max_keys: 1000
    samples: 3
  - {name: silence, match: heartbeat, absent: 5m}
  - name: pair
    match: started
    expect: {match: finished, unless: partly, where: {level: info}, sources: [app], within: 1h}
  - name: sequence
    match: stopped
    then: {match: crashed, unless: partly, where: {level: info}, sources: [app], within: 500ms}
