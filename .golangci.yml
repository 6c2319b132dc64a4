version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gochecknoinits
    - gocritic
    - gocyclo
    - misspell
    - nilerr
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    gocyclo:
      min-complexity: 25
  exclusions:
    presets:
      # Closing what was only read, and writing to the console.
      - std-error-handling

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
