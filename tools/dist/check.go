package main

import (
	"bytes"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
)

// check is the smoke test of a release. It reads the files in dist/ as a user would get them.
func check(version string) error {
	packages, err := readPackages(outputDir)
	if err != nil {
		return err
	}
	wanted, err := documents()
	if err != nil {
		return err
	}
	for _, t := range targets(version) {
		content, err := checkArchive(t, packages[t.archive()], wanted)
		if err == nil {
			err = tryOut(t, content)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", t.archive(), err)
		}
		if !t.hasDeb() {
			continue
		}
		err = checkDeb(t, packages[t.deb()], content)
		if err == nil {
			err = askDpkg(filepath.Join(outputDir, t.deb()))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", t.deb(), err)
		}
	}
	fmt.Printf("checked the checksums and contents of %d packages\n", len(packages))
	return nil
}

// readPackages gives the files of dir, which must be just those that the list of checksums describes.
func readPackages(dir string) (files, error) {
	list, err := os.ReadFile(filepath.Join(dir, checksumsName))
	if err != nil {
		return nil, err
	}
	packages := files{}
	for line := range strings.Lines(string(list)) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		if fmt.Sprintf("%x", sha256.Sum256(data)) != sum {
			return nil, fmt.Errorf("%s does not match its checksum", name)
		}
		packages[name] = data
	}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if _, listed := packages[entry.Name()]; !listed && entry.Name() != checksumsName {
			return nil, fmt.Errorf("%s has no checksum", entry.Name())
		}
	}
	return packages, err
}

// checkArchive gives what lies in the archive's top folder.
func checkArchive(t target, archive []byte, wanted files) (members, error) {
	if archive == nil {
		return nil, fs.ErrNotExist
	}
	read := readTar
	if t.system == "windows" {
		read = readZip
	}
	all, err := read(archive)
	if err != nil {
		return nil, err
	}
	content := members{}
	for name, file := range all {
		below, isBelow := strings.CutPrefix(name, t.name()+"/")
		if !isBelow {
			return nil, fmt.Errorf("%s lies outside the top folder", name)
		}
		content[below] = file
	}
	for _, name := range slices.Sorted(maps.Keys(wanted)) {
		if !bytes.Equal(content[name].data, wanted[name]) {
			return nil, fmt.Errorf("%s is missing, or differs from the repository's", name)
		}
	}
	return content, errors.Join(checkBinary(t, content), checkPictures(content))
}

// checkBinary reads what Go has noted in the binary, so it works for other systems too.
func checkBinary(t target, content members) error {
	binary := content[t.binary()]
	info, err := buildinfo.Read(bytes.NewReader(binary.data))
	if err != nil {
		return fmt.Errorf("%s is missing, or is no Go program: %w", t.binary(), err)
	}
	for _, setting := range []debug.BuildSetting{{Key: "GOOS", Value: t.system}, {Key: "GOARCH", Value: t.arch}} {
		if !slices.Contains(info.Settings, setting) {
			return fmt.Errorf("%s was not built with %s=%s", t.binary(), setting.Key, setting.Value)
		}
	}
	if t.system != "windows" && !isExecutable(binary) {
		return fmt.Errorf("%s is not executable", t.binary())
	}
	return checkNotices(content[noticesName].data, info.Deps)
}

func isExecutable(file member) bool { return file.mode&0o111 == 0o111 }

func checkNotices(notices []byte, linked []*debug.Module) error {
	inPDFium, err := pdfiumNotices()
	if err != nil {
		return err
	}
	if !bytes.Contains(notices, inPDFium) {
		return fmt.Errorf("%s lacks the licences of PDFium", noticesName)
	}
	for _, module := range linked {
		if !bytes.Contains(notices, []byte("==== "+module.Path+" "+module.Version+":")) {
			return fmt.Errorf("%s lacks the licence of %s", noticesName, module.Path)
		}
	}
	return nil
}

// checkPictures looks for every picture that a page shows, in Markdown or in HTML.
func checkPictures(content members) error {
	picture := regexp.MustCompile(`(?:!\[[^\]]*\]\(|<img [^>]*src=")([\w./-]+\.\w+)[)" ]`)
	for name, page := range content {
		if path.Ext(name) != ".md" {
			continue
		}
		for _, match := range picture.FindAllSubmatch(page.data, -1) {
			if _, found := content[path.Join(path.Dir(name), string(match[1]))]; !found {
				return fmt.Errorf("%s shows %s, which is missing", name, match[1])
			}
		}
	}
	return nil
}

// checkDeb compares a Debian package with the content of the archive, which has passed its own check.
func checkDeb(t target, deb []byte, content members) error {
	if deb == nil {
		return fs.ErrNotExist
	}
	parts, err := readAr(deb)
	if err != nil {
		return err
	}
	control, errControl := readTar(parts["control.tar.gz"])
	installed, errData := readTar(parts["data.tar.gz"])
	if err := errors.Join(errControl, errData); err != nil {
		return err
	}
	version := debVersion(t.version)
	if !regexp.MustCompile(`^\d[A-Za-z\d.+~]*(-[A-Za-z\d.+~]+)*$`).MatchString(version) {
		return fmt.Errorf("%q is no valid Debian version", version)
	}
	for _, field := range []string{"Package: unique-cli", "Version: " + version, "Architecture: " + t.arch} {
		if !slices.Contains(strings.Split(string(control["control"].data), "\n"), field) {
			return fmt.Errorf("its control file lacks %q", field)
		}
	}
	for place, want := range map[string][]byte{
		"usr/bin/unique-cli":                               content["unique-cli"].data,
		"usr/share/doc/unique-cli/copyright":               content["LICENSE"].data,
		"usr/share/doc/unique-cli/" + noticesName:          content[noticesName].data,
		"usr/share/bash-completion/completions/unique-cli": content["completions/unique-cli.bash"].data,
		"usr/share/man/man1/unique-cli.1.gz":               gzipped(content["docs/man/unique-cli.1"].data),
	} {
		if file, found := installed[place]; !found || !bytes.Equal(file.data, want) {
			return fmt.Errorf("%s is missing, or differs from the archive's", place)
		}
	}
	if len(installed) != len(content) {
		return fmt.Errorf("it holds %d files, and the archive %d", len(installed), len(content))
	}
	if !isExecutable(installed["usr/bin/unique-cli"]) {
		return errors.New("usr/bin/unique-cli is not executable")
	}
	return nil
}
