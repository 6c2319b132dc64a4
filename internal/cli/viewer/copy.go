package viewer

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"unique-cli/internal/api"
	"unique-cli/internal/disk"
	"unique-cli/internal/text/mimetype"
)

const (
	// keptFor is how long a copy stays. Nothing tells us when a viewer is done with it.
	keptFor = 24 * time.Hour
	// maxStemBytes leaves room for the folders within the 260 characters of a Windows path.
	maxStemBytes = 100
	// maxExtensionBytes tells an extension from the rest of a title that holds a dot.
	maxExtensionBytes = 10
)

// Copy saves what fill writes in a new folder below dir, for the user's eyes only, and gives its path.
// It keeps no program and no broken download, and it deletes the old copies in dir.
func Copy(dir string, file *api.File, fill func(io.Writer) error) (string, error) {
	if err := CheckNames(file.Title, file.Key); err != nil {
		return "", err
	}
	if err := disk.MakeDir(dir); err != nil {
		return "", err
	}
	removeOld(dir)
	folder, err := os.MkdirTemp(dir, "")
	if err != nil {
		return "", err
	}
	path := filepath.Join(folder, copyName(file))
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		err = errors.Join(fill(f), f.Close())
	}
	if err == nil {
		err = Check(path)
	}
	if err != nil {
		_ = os.RemoveAll(folder)
		return "", err
	}
	return path, nil
}

// removeOld ignores failures: Windows keeps a file that a viewer still has open, and a later call gets it.
func removeOld(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > keptFor {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
}

// copyName is the file's name, made harmless on every system, with the extension that picks the right viewer.
func copyName(file *api.File) string {
	stem := trimEnd(file.Name())
	ending := fittingExtension(file)
	if extension(stem) == ending {
		stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	}
	stem = strings.Map(func(r rune) rune {
		if isAlphanumeric(r) || unicode.IsMark(r) || strings.ContainsRune(" .-()", r) {
			return r
		}
		return '_'
	}, stem)
	stem = strings.ToValidUTF8(stem[:min(len(stem), maxStemBytes)], "")
	name := trimEnd(strings.TrimLeft(stem, "-. "))
	if name == "" {
		name = "file"
	}
	if ending != "" {
		name += "." + ending
	}
	if !filepath.IsLocal(name) { // such as NUL on Windows
		name = "_" + name
	}
	return name
}

// fittingExtension trusts the name at upload most, since a title is free text.
func fittingExtension(file *api.File) string {
	endings := []string{extension(file.Key), extension(file.Title), mimetype.Extension(file.MimeType)}
	for _, ending := range endings {
		if mimetype.ForExtension(ending) != mimetype.Unknown {
			return ending
		}
	}
	for _, ending := range endings {
		isWord := !strings.ContainsFunc(ending, func(r rune) bool { return !isAlphanumeric(r) })
		if ending != "" && isWord && len(ending) <= maxExtensionBytes {
			return ending
		}
	}
	return ""
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
