package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"
)

// stamp is the same for every file, so that a release can be built again byte for byte.
func stamp() time.Time { return time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC) }

func gzipped(data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(data) // a write to memory cannot fail
	_ = w.Close()
	return packed.Bytes()
}

func tarOf(top string, content files) ([]byte, error) {
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	var err error
	made := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(content)) {
		full := top + "/" + name
		for i, c := range full {
			if dir := full[:i+1]; c == '/' && !made[dir] {
				made[dir] = true
				err = errors.Join(err, w.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: dir, Mode: 0o755, ModTime: stamp()}))
			}
		}
		header := &tar.Header{Name: full, Mode: 0o644, Size: int64(len(content[name])), ModTime: stamp()}
		if name == "unique-cli" || name == "usr/bin/unique-cli" {
			header.Mode = 0o755
		}
		errHeader := w.WriteHeader(header)
		_, errBody := w.Write(content[name])
		err = errors.Join(err, errHeader, errBody)
	}
	err = errors.Join(err, w.Close())
	return gzipped(archive.Bytes()), err
}

func zipOf(top string, content files) ([]byte, error) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, name := range slices.Sorted(maps.Keys(content)) {
		entry, err := w.CreateHeader(&zip.FileHeader{Name: top + "/" + name, Method: zip.Deflate, Modified: stamp()})
		if err != nil {
			return nil, err
		}
		if _, err := entry.Write(content[name]); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return archive.Bytes(), err
}

// debVersion starts with a digit, as Debian demands. A commit gets "0~" in front, which sorts before every release.
func debVersion(version string) string {
	if regexp.MustCompile(`^v?\d+\.\d`).MatchString(version) {
		return strings.TrimPrefix(version, "v")
	}
	return "0~" + version
}

// debOf writes the ar archive by hand, so that a release needs Go alone on any system.
func debOf(version, arch string, content files) ([]byte, error) {
	places := map[string]string{
		"unique-cli":                  "usr/bin/unique-cli",
		"LICENSE":                     "usr/share/doc/unique-cli/copyright",
		"completions/unique-cli.bash": "usr/share/bash-completion/completions/unique-cli",
		"completions/_unique-cli":     "usr/share/zsh/vendor-completions/_unique-cli",
		"completions/unique-cli.fish": "usr/share/fish/vendor_completions.d/unique-cli.fish",
	}
	installed := files{}
	size := 0
	for name, data := range content {
		size += len(data)
		switch {
		case places[name] != "":
			installed[places[name]] = data
		case strings.HasSuffix(name, ".1"):
			installed["usr/share/man/man1/"+path.Base(name)+".gz"] = gzipped(data)
		default:
			installed["usr/share/doc/unique-cli/"+name] = data
		}
	}
	control, errControl := tarOf(".", files{"control": fmt.Appendf(nil, `Package: unique-cli
Version: %s
Architecture: %s
Maintainer: The unique-cli authors
Installed-Size: %d
Section: utils
Priority: optional
Description: search and browse a Unique AI knowledge base like a file system
 An independent client, with a local knowledge base that speaks the same API.
`, debVersion(version), arch, size>>10)})
	data, errData := tarOf(".", installed)
	archive := []byte("!<arch>\n")
	add := func(name string, member []byte) {
		const rootID, mode = 0, "100644"
		archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8s%-10d`\n", name, stamp().Unix(), rootID, rootID, mode, len(member))
		archive = append(archive, member...)
		if len(member)%2 == 1 {
			archive = append(archive, '\n') // each member starts at an even offset
		}
	}
	add("debian-binary", []byte("2.0\n"))
	add("control.tar.gz", control)
	add("data.tar.gz", data)
	return archive, errors.Join(errControl, errData)
}
