package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// pdfiumNotice covers what go-pdfium embeds as WebAssembly, whose licences its module does not carry.
const pdfiumNotice = `This program embeds PDFium, Copyright The PDFium Authors, under the BSD 3-Clause
and Apache 2.0 licences, as built by github.com/klippa-app/go-pdfium. That build holds
further libraries, among them FreeType, libjpeg-turbo, OpenJPEG, Little CMS and zlib.
Their licences are in PDFium's source: https://pdfium.googlesource.com/pdfium/
`

// notices gathers the licence files of every module that is linked into the binary.
func notices(env []string) ([]byte, error) {
	listed, err := goCommand(env, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", "./cmd/unique-cli")
	if err != nil {
		return nil, err
	}
	goRoot, err := goCommand(env, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	modules := strings.FieldsFunc(listed+"\nThe Go standard library\t"+goRoot, func(r rune) bool { return r == '\n' })
	text := []byte("Third-party software in unique-cli\n\n" + pdfiumNotice)
	for _, module := range slices.Compact(slices.Sorted(slices.Values(modules))) {
		name, dir, _ := strings.Cut(module, "\t")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return e.IsDir() || !isLicence(e.Name()) })
		if len(entries) == 0 {
			return nil, fmt.Errorf("%s has no licence file", name)
		}
		for _, entry := range entries {
			licence, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			text = fmt.Appendf(text, "\n==== %s: %s ====\n\n%s\n", name, entry.Name(), licence)
		}
	}
	return text, nil
}

func isLicence(name string) bool {
	name = strings.ToUpper(name)
	return strings.Contains(name, "LICENSE") || strings.Contains(name, "LICENCE") || strings.HasPrefix(name, "COPYING") || strings.HasPrefix(name, "NOTICE")
}
