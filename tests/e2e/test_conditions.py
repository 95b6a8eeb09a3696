"""The operators on ends, globs, hosts and large numbers, and functions of fields."""

import json
from pathlib import Path

import pytest

from harness import logtrip
from rule_helpers import scan_rule, write_rule

# A test, the values that pass it, and some that do not.
OPERATORS = [
    ({"starts_with": ["/api/", "/v2"]}, ["/api/", "/api/x", "/v21"], ["/api", "x/api/", "/API/"]),
    ({"starts_with": "ÉT", "ignore_case": True}, ["été", "ÉTÉ"], ["etE"]),
    ({"ends_with": ".PHP", "ignore_case": True}, ["a.php", ".Php"], ["a.php5", "php"]),
    ({"glob": "/u/*/f?.[ch]"}, ["/u//f1.[ch]", "/u/a/b\nc/fé.[ch]"], ["/u/a/f1.c", "/u/a/f.[ch]", "x\n/u/a/f1.[ch]"]),
    ({"glob": ["C:\\1 *", "a?"], "ignore_case": True}, ["c:\\1 x", "AB"], ["a", "ab\n", "abc"]),
    ({"glob": "*a" * 30 + "b"}, ["a" * 30 + "b"], ["a" * 3000, "a" * 29 + "b"]),
    ({"domain": ["Example.com", ".bücher.test.", "*.cdn.test"]},
     ["example.com", "A.b.EXAMPLE.com.", "example.com:8443", "BÜCHER.test", "x.cdn.test"],
     ["badexample.com", "example.com.evil.test", "com", "", "cdn.test", "evil.test/.example.com", "a@b.example.com"]),
    ({"domain_from": "domains.txt"}, ["a.one.test", "two.test", "three.test", "x.49999.test"], ["four.test", "test"]),
    ({"cidr": "192.0.2.0/24"},
     ["192.0.2.0", "192.0.2.255:80", "[192.0.2.1]", "::ffff:192.0.2.1", "::ffff:192.0.2.1:80", "[::FFFF:c000:201]:1"],
     ["192.0.3.1:80", "192.0.2.1:", "192.0.2.1:http", "192.0.2.256", "192.0.2.01", "192.0.2", "192.0.2.1.1", "192.0.2.",
      "192.0..2", "[192.0.2.1"]),
    ({"cidr": "2001:db8::1"}, ["[2001:db8::1]", "[2001:db8::1]:443", "[2001:db8::1%eth0]:1"], ["2001:db8::1:443"]),
    ({"cidr_from": "ranges.txt"}, ["10.0.0.1", "10.1.0.1", "10.2.0.1"], ["10.3.0.1"]),
    ({"gt": 2**53}, [2**53 + 1, str(2**53 + 1), "1e30"], [2**53, 0.5]),
    ({"gte": 2**64 - 1}, [2**64 - 1, "1e20"], [2**64 - 2, -1]),
    ({"lt": -(2**63) + 1}, [-(2**63)], [-(2**63) + 1, 2**63]),
    ({"gte": 0, "lte": 0.1}, ["-0", "+0", 0.1, "000"], ["-", "+-0", "--0", "", "0x0", 1]),
    (2**63 + 1, [2**63 + 1], [2**63]),
]


def test_what_each_operator_takes():
    many = "".join(f"{number}.test\n" for number in range(50_000))
    Path("domains.txt").write_text("; four.test\none.test # why\n  two.test;x\nthree.test\tfour.test\n" + many)
    Path("ranges.txt").write_text("; 10.3.0.0/16\n10.0.0.0/16 ; SBL1\n10.1.0.1#x\n  # note\n10.2.0.1\t10.3.0.1\n")
    log = [json.dumps({f"v{number}": value}) for number, (_, good, bad) in enumerate(OPERATORS) for value in good + bad]
    rules = [{"name": f"v{number}", "where": {f"v{number}": test}} for number, (test, _, _) in enumerate(OPERATORS)]
    alerts = scan_rule({}, log, rules=rules)
    for rule, (test, good, _) in zip(rules, OPERATORS):
        name = rule["name"]
        assert [json.loads(alert["text"])[name] for alert in alerts if alert["rule"] == name] == good, test


def test_subnet_stands_for_a_field():
    log = [f"ip={ip}" for ip in ["203.0.113.5", "10.0.0.1", "10.0.0.2", "2001:db8:0:7::1", "nobody", "nobody",
                                 "::ffff:203.0.113.9", "[2001:db8:0:7:1::]:80"]]
    rule = {"where": {"subnet(ip)": {"exists": True, "not": "10.0.0.0/24"}}, "by": "subnet(ip)",
            "threshold": {"count": 2, "within": "1m"}, "message": "{count} from {subnet(fields.ip)}"}
    assert [(alert["key"], alert["message"]) for alert in scan_rule(rule, log)] == [
        ({"subnet(ip)": subnet}, f"2 from {subnet}") for subnet in ["203.0.113.0/24", "2001:db8:0:7::/64"]]


def test_subnet_shows_no_part_of_a_redacted_address():
    rule = {"match": {"regex": r"from (?P<ip>\S+)"}, "by": "subnet(ip)", "message": "{subnet(ip)}", "redact": r"from \S+"}
    [alert] = scan_rule(rule, ["from 203.0.113.5"])
    assert "203.0" not in json.dumps(alert)


@pytest.mark.parametrize("rule, status, said", [
    ({"where": {"h": {"domain": "https://example.com/"}}}, 2, "is not a host name"),
    ({"where": {"h": {"domain": "0.0.0.0"}}}, 0, "hosts file"),
    ({"where": {"h": {"glob": "." * 60_000}}}, 2, "too long"),
    ({"where": {"subnet(ip)": {"cidr": "10.0.0.0/8"}}}, 2, 'test "ip" itself'),
    ({"match": "x", "by": "subnets(ip)"}, 0, "subnet(FIELD)"),
    ({"where": {"subnet(ip, 16)": "x"}}, 0, "subnet(FIELD)"),
])
def test_a_slip_is_named(rule, status, said):
    write_rule(rule)
    assert said in logtrip("check", "-c", "rule.yaml", status=status).stderr
