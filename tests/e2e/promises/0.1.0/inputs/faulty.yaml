rules: [{name: faulty, mach: x}]
