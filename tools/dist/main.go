// Command dist builds the release archives and Debian packages into dist/. Run
// it at the top of the repository, with the version as its argument.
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

const outputDir = "dist"

// files maps a path inside a package to its content.
type files map[string][]byte

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 1 {
		return errors.New("usage: dist VERSION")
	}
	version := args[0]
	if err := cmp.Or(os.RemoveAll(outputDir), os.Mkdir(outputDir, 0o755)); err != nil {
		return err
	}
	var sums strings.Builder
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			packages, err := release(version, system, arch)
			if err != nil {
				return fmt.Errorf("%s/%s: %w", system, arch, err)
			}
			for _, name := range slices.Sorted(maps.Keys(packages)) {
				if err := os.WriteFile(filepath.Join(outputDir, name), packages[name], 0o644); err != nil {
					return err
				}
				fmt.Println(filepath.Join(outputDir, name))
				fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(packages[name]), name)
			}
		}
	}
	return os.WriteFile(filepath.Join(outputDir, "checksums.txt"), []byte(sums.String()), 0o644)
}

func release(version, system, arch string) (files, error) {
	content, err := documents()
	if err != nil {
		return nil, err
	}
	env := append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch)
	if content["THIRD_PARTY_NOTICES.txt"], err = notices(env); err != nil {
		return nil, err
	}
	built := filepath.Join(outputDir, ".binary")
	defer os.Remove(built)
	if _, err := goCommand(env, "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", built, "./cmd/unique-cli"); err != nil {
		return nil, err
	}
	binary, err := os.ReadFile(built)
	if err != nil {
		return nil, err
	}
	name := fmt.Sprintf("unique-cli_%s_%s_%s", version, system, arch)
	packages := files{}
	if system == "windows" {
		content["unique-cli.exe"] = binary
		packages[name+".zip"], err = zipOf(name, content)
		return packages, err
	}
	content["unique-cli"] = binary
	if packages[name+".tar.gz"], err = tarOf(name, content); err == nil && system == "linux" {
		packages[name+".deb"], err = debOf(version, arch, content)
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
	for _, pattern := range []string{"README.md", "LICENSE", "docs/*.md", "docs/man/*.1"} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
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
