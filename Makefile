# The tag, or the commit where there is no tag.
VERSION ?= $(shell git describe --tags --match 'v*' --always --abbrev=12 --dirty 2>/dev/null || echo dev)
BUILD := -trimpath -ldflags '-s -w -X main.version=$(VERSION)'
GOLANGCI_LINT ?= go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
export CGO_ENABLED := 0

.PHONY: build test test-windows lint bench fuzz docs screenshot install dist clean

build:
	go build $(BUILD) -o bin/ ./cmd/unique-cli

test:
	go test ./...

# PACKAGES and TESTFLAGS narrow the run, as in: make test-windows PACKAGES=./internal/cli TESTFLAGS='-v -run Sync'
PACKAGES ?= ./...
test-windows:
	tools/wine/with-wine tools/wine/go-test -timeout 30m $(TESTFLAGS) $(PACKAGES)

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet ./...
	$(GOLANGCI_LINT) run

# ONLY names some parts; docs/performance.md lists them and the variables for data.
bench: build
	go run ./bench bin/unique-cli $(ONLY)

FUZZTIME ?= 2m
fuzz:
	go test ./internal/uql -run '^$$' -fuzz '^FuzzParse$$' -fuzztime $(FUZZTIME)
	go test ./internal/uql -run '^$$' -fuzz '^FuzzParseJSON$$' -fuzztime $(FUZZTIME)
	go test ./internal/text/markup -run '^$$' -fuzz '^FuzzParse$$' -fuzztime $(FUZZTIME)
	for package in $$(go list ./internal/extract/...); do \
	  targets=$$(go test $$package -list '^Fuzz') || exit 1; \
	  for target in $$(echo "$$targets" | grep '^Fuzz'); do \
	    go test $$package -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 2s || exit 1; \
	  done; \
	done

docs:
	go run ./tools/gendocs

# The README's picture: browse on the sample, after a search for "budget".
screenshot: build
	go run ./tools/screenshot -width 100 -height 16 bin/unique-cli 'browse\r' '1/' 'sbudget\r' 'page 1' > bin/browse.svg
	go run ./tools/screenshot -width 100 -height 14 bin/unique-cli '\x0cgrep -l Genève\r' '%5' 'search loans --in %*\r' '583,020' > bin/explore.svg
	mv bin/browse.svg bin/explore.svg docs/

install:
	go install $(BUILD) ./cmd/unique-cli

dist:
	go run ./tools/dist build $(VERSION)
	go run ./tools/dist check $(VERSION)

clean:
	rm -rf bin dist .wine
