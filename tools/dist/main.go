// Command dist builds the release archives and Debian packages into dist/, or
// checks what is there. Run it at the top of the repository.
package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/cli"
)

const (
	outputDir     = "dist"
	checksumsName = "checksums.txt"
)

// files maps a path inside a package to its content.
type files map[string][]byte

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	switch {
	case len(args) == 2 && args[0] == "build":
		return build(args[1])
	case len(args) == 2 && args[0] == "check":
		return check(args[1])
	}
	return errors.New("usage: dist build|check VERSION")
}

func build(version string) error {
	if err := cmp.Or(os.RemoveAll(outputDir), os.Mkdir(outputDir, 0o755)); err != nil {
		return err
	}
	var sums strings.Builder
	for _, t := range targets(version) {
		packages, err := release(t)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name(), err)
		}
		for _, name := range slices.Sorted(maps.Keys(packages)) {
			if err := os.WriteFile(filepath.Join(outputDir, name), packages[name], 0o644); err != nil {
				return err
			}
			fmt.Println(filepath.Join(outputDir, name))
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(packages[name]), name)
		}
	}
	return os.WriteFile(filepath.Join(outputDir, checksumsName), []byte(sums.String()), 0o644)
}

func release(t target) (files, error) {
	content, err := documents()
	if err != nil {
		return nil, err
	}
	env := append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.system, "GOARCH="+t.arch)
	if content[noticesName], err = notices(env); err != nil {
		return nil, err
	}
	built := filepath.Join(outputDir, ".binary")
	defer os.Remove(built)
	if _, err := goCommand(env, "build", "-trimpath", "-ldflags", "-s -w -X main.version="+t.version, "-o", built, "./cmd/unique-cli"); err != nil {
		return nil, err
	}
	binary, err := os.ReadFile(built)
	if err != nil {
		return nil, err
	}
	content[t.binary()] = binary
	return pack(t, content)
}

func pack(t target, content files) (packages files, err error) {
	archiveOf := tarOf
	if t.system == "windows" {
		archiveOf = zipOf
	}
	packages = files{}
	packages[t.archive()], err = archiveOf(t.name(), content)
	if err == nil && t.hasDeb() {
		packages[t.deb()], err = debOf(t.version, t.arch, content)
	}
	return packages, err
}

func goCommand(env []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = env
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	return strings.TrimSpace(string(output)), err
}

// documents gives what every archive holds beside the binary.
func documents() (files, error) {
	content := files{}
	required := []string{"README.md", "LICENSE", "docs/*.md", "docs/man/*.1"}
	pictures := []string{"docs/*.svg", "docs/*.png"}
	for _, pattern := range slices.Concat(required, pictures) {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 && slices.Contains(required, pattern) {
			return nil, fmt.Errorf("%s is missing", pattern)
		}
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			content[filepath.ToSlash(path)] = data
		}
	}
	var bash, zsh, fish, powershell bytes.Buffer
	root := cli.NewRoot()
	err := errors.Join(root.GenBashCompletionV2(&bash, true), root.GenZshCompletion(&zsh),
		root.GenFishCompletion(&fish, true), root.GenPowerShellCompletionWithDesc(&powershell))
	content["completions/unique-cli.bash"] = bash.Bytes()
	content["completions/_unique-cli"] = zsh.Bytes()
	content["completions/unique-cli.fish"] = fish.Bytes()
	content["completions/unique-cli.ps1"] = powershell.Bytes()
	return content, err
}
