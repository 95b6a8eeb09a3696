rules: [{name: failing, match: x, tests: [{log: y, alerts: 1}]}]
sinks: {broken: {type: exec, command: [/bin/false]}}
