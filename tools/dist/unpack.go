package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"path"
	"strconv"
	"strings"
)

// member is a file that was read back from a package.
type member struct {
	data []byte
	mode fs.FileMode
}

// members maps a path inside a package to its file.
type members map[string]member

func readTar(data []byte) (members, error) {
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	archive := tar.NewReader(unzipped)
	found := members{}
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return found, nil
		}
		if err != nil {
			return nil, err
		}
		content, err := io.ReadAll(archive)
		if err != nil {
			return nil, err
		}
		if header.Typeflag == tar.TypeReg {
			found[path.Clean(header.Name)] = member{data: content, mode: header.FileInfo().Mode()}
		}
	}
}

func readZip(data []byte) (members, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	found := members{}
	for _, file := range archive.File {
		content, err := fs.ReadFile(archive, file.Name)
		if err != nil {
			return nil, err
		}
		found[file.Name] = member{data: content, mode: file.Mode()}
	}
	return found, nil
}

// readAr reads the outer layer of a Debian package.
func readAr(data []byte) (files, error) {
	// Each file has a header of fixed columns.
	const nameEnd, sizeStart, sizeEnd, headerSize = 16, 48, 58, 60
	rest, isAr := bytes.CutPrefix(data, []byte("!<arch>\n"))
	if !isAr {
		return nil, errors.New("it is no ar archive")
	}
	found := files{}
	for len(rest) >= headerSize {
		header := string(rest[:headerSize])
		rest = rest[headerSize:]
		size, err := strconv.Atoi(strings.TrimSpace(header[sizeStart:sizeEnd]))
		padded := size + size%2
		if err != nil || size < 0 || padded > len(rest) {
			return nil, errors.New("its ar archive is damaged")
		}
		found[strings.TrimSpace(header[:nameEnd])] = rest[:size]
		rest = rest[padded:]
	}
	return found, nil
}
