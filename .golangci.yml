version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
      allow-unused: true # a finding may exist under one set of build tags only
    revive:
      # Not the default set: empty spin loops and blank imports for linkname
      # are at home in a lock library.
      rules:
        - name: context-as-argument
          arguments:
            - allow-types-before: "*testing.T,*testing.B,testing.TB"
        - name: error-naming
        - name: error-return
        - name: error-strings
        - name: exported
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: unreachable-code
        - name: var-declaration
  exclusions:
    rules:
      # Tests and benchmarks of locks have empty critical sections on purpose.
      - path: _test\.go$
        linters: [staticcheck, gocritic]
        text: "SA2001|badLock"

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
