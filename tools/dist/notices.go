package main

import (
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const noticesName = "THIRD_PARTY_NOTICES.txt"

// pdfiumLicences covers what go-pdfium embeds as WebAssembly, whose licences its module does not carry.
//
//go:embed pdfium/*.txt
var pdfiumLicences embed.FS

// checkedPDFium is the module whose WebAssembly was searched for the libraries in pdfium/.
const checkedPDFium = "github.com/klippa-app/go-pdfium v1.21.5"

// introduction has the two sentences of credit that FreeType and the JPEG library ask for.
const introduction = `Third-party software in unique-cli

This program holds Go modules, and PDFium as built by github.com/klippa-app/go-pdfium.
PDFium holds further libraries. The licences of the modules come first, and then those
of PDFium and its libraries.

This software is based in part on the work of the FreeType Team (https://freetype.org).
This software is based in part on the work of the Independent JPEG Group.
`

// notices gathers the licence files of every module that is linked into the binary.
func notices(env []string) ([]byte, error) {
	listed, err := goCommand(env, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", "./cmd/unique-cli")
	if err != nil {
		return nil, err
	}
	if !strings.Contains(listed, checkedPDFium+"\t") {
		return nil, fmt.Errorf("the licences in tools/dist/pdfium are for %s, which is no longer in use: see the README there", checkedPDFium)
	}
	goRoot, err := goCommand(env, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	modules := strings.FieldsFunc(listed+"\nThe Go standard library\t"+goRoot, func(r rune) bool { return r == '\n' })
	text := []byte(introduction)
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
	inPDFium, err := pdfiumNotices()
	return append(text, inPDFium...), err
}

func pdfiumNotices() ([]byte, error) {
	entries, err := pdfiumLicences.ReadDir("pdfium")
	if err != nil {
		return nil, err
	}
	var text []byte
	for _, entry := range entries {
		licence, err := pdfiumLicences.ReadFile("pdfium/" + entry.Name())
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text, "\n==== In PDFium: %s ====\n\n%s\n", strings.TrimSuffix(entry.Name(), ".txt"), licence)
	}
	return text, nil
}

func isLicence(name string) bool {
	name = strings.ToUpper(name)
	return strings.Contains(name, "LICENSE") || strings.Contains(name, "LICENCE") || strings.HasPrefix(name, "COPYING") || strings.HasPrefix(name, "NOTICE")
}
