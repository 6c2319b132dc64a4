package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

const withWine = "tools/wine/with-wine"

// freshHomeBatch starts the Windows binary beside it. Wine sets USERPROFILE itself, so we can change it only from inside.
const freshHomeBatch = "@set USERPROFILE=%~dp0home\r\n@\"%~dp0unique-cli.exe\" %*\r\n"

// tryOut unpacks an archive and runs its binary with a fresh home, if this machine can run it.
func tryOut(t target, content members) error {
	isNative := t.system == runtime.GOOS
	if t.arch != runtime.GOARCH || (!isNative && t.system != "windows") {
		return nil
	}
	if !isNative && exec.Command(withWine, "--check").Run() != nil {
		fmt.Printf("did not run %s: %s --check says what is missing\n", t.name(), withWine)
		return nil
	}
	scratch, err := os.MkdirTemp("", "unique-cli-dist-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	home := filepath.Join(scratch, "home")
	if err := errors.Join(unpackInto(scratch, content), os.Mkdir(home, 0o700)); err != nil {
		return err
	}
	start := []string{filepath.Join(scratch, t.binary())}
	if !isNative {
		if start, err = throughWine(scratch); err != nil {
			return err
		}
	}
	run := func(args ...string) (string, error) {
		cmd := exec.Command(start[0], slices.Concat(start[1:], args)...)
		cmd.Dir = scratch
		cmd.Env = []string{"HOME=" + home, "USERPROFILE=" + home, "PATH=" + os.Getenv("PATH")}
		cmd.Stderr = os.Stderr
		printed, err := cmd.Output()
		return string(printed), err
	}
	if err := tryCommands(t.version, string(content["README.md"].data), run); err != nil {
		return err
	}
	fmt.Printf("ran %s: --version, and the README's search\n", t.name())
	return nil
}

func unpackInto(dir string, content members) error {
	for name, file := range content {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, file.data, file.mode); err != nil {
			return err
		}
	}
	return nil
}

// throughWine gives the words that start the Windows binary in dir, when dir is the current folder.
func throughWine(dir string) ([]string, error) {
	script, err := filepath.Abs(withWine)
	if err != nil {
		return nil, err
	}
	err = os.WriteFile(filepath.Join(dir, "fresh.bat"), []byte(freshHomeBatch), 0o644)
	return []string{script, "wine", "cmd", "/c", "fresh.bat"}, err
}

func tryCommands(version, readme string, run func(args ...string) (string, error)) error {
	printed, err := run("--version")
	if err != nil {
		return fmt.Errorf("--version: %w", err)
	}
	if printed != "unique-cli "+version+"\n" {
		return fmt.Errorf("--version printed %q, and the version is %s", printed, version)
	}
	args, err := readmeSearch(readme)
	if err != nil {
		return err
	}
	printed, err = run(args...)
	if err != nil {
		return fmt.Errorf("%q: %w", args, err)
	}
	if !strings.Contains(printed, ".md") {
		return fmt.Errorf("%q named no file of the sample: %q", args, printed)
	}
	return nil
}

// readmeSearch gives the arguments of the README's first search in the sample, up to any comment or pipe.
func readmeSearch(readme string) ([]string, error) {
	line := regexp.MustCompile(`unique-cli (--demo search [^#|\n` + "`" + `]*)`).FindStringSubmatch(readme)
	if line == nil {
		return nil, errors.New("the README shows no unique-cli --demo search")
	}
	var args []string
	for _, word := range regexp.MustCompile(`"([^"]*)"|'([^']*)'|(\S+)`).FindAllStringSubmatch(line[1], -1) {
		args = append(args, strings.Join(word[1:], "")) // only one of the three has matched
	}
	return args, nil
}

// askDpkg lets Debian's own tool read a package, where it is installed.
func askDpkg(deb string) error {
	_, err := exec.Command("dpkg-deb", "--field", deb, "Version").Output()
	if err == nil {
		_, err = exec.Command("dpkg-deb", "--contents", deb).Output()
	}
	if errors.Is(err, exec.ErrNotFound) {
		return nil
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return fmt.Errorf("dpkg-deb refuses it: %s", exit.Stderr)
	}
	return err
}
