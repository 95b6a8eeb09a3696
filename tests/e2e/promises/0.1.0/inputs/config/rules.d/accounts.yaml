# Changes to accounts, and passwords that PAM refuses for services other than SSH, sudo and su.

rules:
  - name: account-created
    description: >-
      A new account can log in, or is a second root. If nobody meant to make it, lock it with "usermod -L -e 1", and
      find out who had root at the time.
    match:
      regex: '\A(?:\w{3} +\d+ )?(?:\d\S+ \S+ )?useradd\[\d+\]: new user: name=(?P<user>[^,]+), UID=(?P<uid>\d+), GID=\d+, home=.*, shell=(?P<shell>[^,]*)'
    # Packages make accounts with no shell all the time.
    unless: {regex: ', UID=[1-9]\d*, .*, shell=\S*/(?:nologin|false)(?:, from=\S*)?\z'}
    severity: info
    message: 'new account {user}, with UID {uid} and the shell {shell}'
    tests:
      - log: |
          useradd[60]: new user: name=cache, UID=112, GID=120, home=/var/lib/cache, shell=/usr/sbin/nologin, from=none
          useradd[61]: new user: name=ada, UID=1001, GID=1001, home=/home/ada, shell=/bin/bash, from=/dev/pts/0
          useradd[62]: new user: name=toor, UID=0, GID=0, home=/root, shell=/bin/false, from=none
        alerts: [{fields.user: ada}, {fields.user: toor}]

  - name: administrator-added
    description: >-
      An account joined a group whose members can become root. If nobody meant that, undo it with
      "gpasswd -d USER GROUP", and find out who had root at the time.
    match:
      regex:
        - '\A(?:\w{3} +\d+ )?(?:\d\S+ \S+ )?user(?:add|mod)\[\d+\]: add ''(?P<user>\S+)'' to group ''(?P<group>\S+)'''
        - '\A(?:\w{3} +\d+ )?(?:\d\S+ \S+ )?gpasswd\[\d+\]: user (?P<user>\S+) added by \S+ to group (?P<group>\S+)'
    where: {group: [root, sudo, wheel, admin, docker, lxd]}
    message: '{user} was added to the group {group}'
    tests:
      - log: |
          usermod[60]: add 'ada' to group 'sudo'
          usermod[60]: add 'ada' to shadow group 'sudo'
          usermod[61]: add 'ada' to group 'audio'
          gpasswd[62]: user bob added by root to group docker
        alerts: [{message: ada was added to the group sudo}, {message: bob was added to the group docker}]

  - name: password-guessing
    description: >-
      A service such as mail, FTP or the console keeps getting wrong passwords from one place. Block the address if it
      is not yours. If it is, look for a client that still has an old password saved.
    # The client may choose "ruser", so the last "rhost" is the one to believe.
    match:
      regex: '\A(?:\w{3} +\d+ )?(?:\d\S+ \S+ )?\S+: pam_unix\((?P<service>[^:]+):auth\): authentication failure; .* rhost=(?P<ip>\S*) *(?:user=\S+)?\z'
    where: {service: {not: [sshd, sudo, sudo-i, su, su-l]}}
    by: [service, ip]
    threshold: {count: 5, within: 10m}
    cooldown: 6h
    tests:
      - log: [&a 'auth[8]: pam_unix(dovecot:auth): authentication failure; logname= uid=0 euid=0 tty=dovecot ruser=x rhost=10.0.0.1 rhost=192.0.2.7 ', *a, *a, *a, *a]
        alerts: [{key: {service: dovecot, ip: 192.0.2.7}}]
      - log: [&b 'login[8]: pam_unix(login:auth): authentication failure; logname=LOGIN uid=0 euid=0 tty=/dev/tty1 ruser= rhost=  user=root', *b, *b, *b, *b]
        alerts: [{key.service: login}]
      - log: [&c 'sshd[8]: pam_unix(sshd:auth): authentication failure; logname= uid=0 euid=0 tty=ssh ruser= rhost=192.0.2.7  user=root', *c, *c, *c, *c]
        alerts: 0
