package main

import (
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestADebianVersionStartsWithADigitAndPutsCommitsFirst(t *testing.T) {
	for version, want := range map[string]string{
		"v1.2.0":                 "1.2.0",
		"v1.2.0-3-g0123456789ab": "1.2.0-3-g0123456789ab",
		"1.2":                    "1.2",
		"9123456789ab":           "0~9123456789ab",
		"a123456789ab-dirty":     "0~a123456789ab-dirty",
		"dev":                    "0~dev",
	} {
		assert.Equal(t, want, debVersion(version))
	}
}

func TestTheCheckNoticesAChangedOrUnlistedFile(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	write(checksumsName, fmt.Sprintf("%x  a.zip\n", sha256.Sum256([]byte("whole"))))
	_, err := readPackages(dir)
	require.ErrorIs(t, err, fs.ErrNotExist)
	write("a.zip", "who")
	_, err = readPackages(dir)
	require.EqualError(t, err, "a.zip does not match its checksum")
	write("a.zip", "whole")
	_, err = readPackages(dir)
	require.NoError(t, err)
	write("b.zip", "")
	_, err = readPackages(dir)
	require.EqualError(t, err, "b.zip has no checksum")
}

func TestTheCheckNoticesAFaultyArchive(t *testing.T) {
	here := target{version: "v1.0.0", system: runtime.GOOS, arch: runtime.GOARCH}
	wanted := files{"README.md": []byte("![the screen](docs/screen.svg)"), "LICENSE": []byte("MIT")}
	checkPacked := func(content files) error {
		archiveOf := tarOf
		if here.system == "windows" {
			archiveOf = zipOf
		}
		archive, err := archiveOf(here.name(), content)
		require.NoError(t, err)
		_, err = checkArchive(here, archive, wanted)
		return err
	}
	content := files{"README.md": wanted["README.md"]}
	require.ErrorContains(t, checkPacked(content), "LICENSE is missing")
	maps.Copy(content, wanted)
	require.ErrorContains(t, checkPacked(content), "is no Go program")
	require.ErrorContains(t, checkPacked(content), "README.md shows docs/screen.svg, which is missing")
	_, err := checkArchive(here, nil, wanted)
	require.ErrorIs(t, err, fs.ErrNotExist)
}

func TestTheCheckNoticesAWrongBinaryOrAMissingLicence(t *testing.T) {
	here := target{system: runtime.GOOS, arch: runtime.GOARCH}
	self, err := os.Executable()
	require.NoError(t, err)
	binary, err := os.ReadFile(self)
	require.NoError(t, err)
	info, err := buildinfo.ReadFile(self)
	require.NoError(t, err)

	content := members{here.binary(): {data: binary, mode: 0o755}}
	require.ErrorContains(t, checkBinary(target{system: runtime.GOOS, arch: "mips"}, content), "GOARCH=mips")
	require.ErrorContains(t, checkBinary(here, content), "lacks the licences of PDFium")
	notices, err := pdfiumNotices()
	require.NoError(t, err)
	assert.Contains(t, string(notices), "Copyright 2014 The PDFium Authors")
	content[noticesName] = member{data: notices}
	require.ErrorContains(t, checkBinary(here, content), "lacks the licence of "+info.Deps[0].Path)
	for _, module := range info.Deps {
		notices = fmt.Appendf(notices, "==== %s %s: LICENSE ====\n", module.Path, module.Version)
	}
	content[noticesName] = member{data: notices}
	require.NoError(t, checkBinary(here, content))
}

func TestTheCheckNoticesAFaultyDeb(t *testing.T) {
	checkPacked := func(version, arch, binary string) error {
		content := files{"unique-cli": []byte("program")}
		for _, name := range []string{"LICENSE", noticesName, "completions/unique-cli.bash", "docs/man/unique-cli.1"} {
			content[name] = []byte(name)
		}
		inArchive := members{}
		for name, data := range content {
			inArchive[name] = member{data: data}
		}
		content["unique-cli"] = []byte(binary)
		deb, err := debOf(version, arch, content)
		require.NoError(t, err)
		return checkDeb(target{version: version, system: "linux", arch: "amd64"}, deb, inArchive)
	}
	require.NoError(t, checkPacked("0123456789ab-dirty", "amd64", "program"))
	require.ErrorContains(t, checkPacked("v1.0_beta", "amd64", "program"), "no valid Debian version")
	require.ErrorContains(t, checkPacked("v1.0", "arm64", "program"), "Architecture: amd64")
	require.ErrorContains(t, checkPacked("v1.0", "amd64", "another"), "usr/bin/unique-cli is missing, or differs")
}

func TestTheCheckNoticesABinaryThatMisbehaves(t *testing.T) {
	const readme = "```sh\ngo run ./cmd/unique-cli --demo search \"tax rate\" -w 'a = \"b\"'   # search\n```"
	try := func(version, hits string, failure error) error {
		return tryCommands("v1.0", readme, func(args ...string) (string, error) {
			if args[0] == "--version" {
				return "unique-cli " + version + "\n", nil
			}
			assert.Equal(t, []string{"--demo", "search", "tax rate", "-w", `a = "b"`}, args)
			return hits, failure
		})
	}
	require.NoError(t, try("v1.0", "/Finance/tax.md\n", nil))
	require.ErrorContains(t, try("dev", "/Finance/tax.md\n", nil), "--version printed")
	require.ErrorContains(t, try("v1.0", "", nil), "named no file")
	require.ErrorContains(t, try("v1.0", "/Finance/tax.md\n", errors.New("exit status 3")), "exit status 3")
}
