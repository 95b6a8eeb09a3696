rules: [{name: included, match: included}]
