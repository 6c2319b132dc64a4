package container

import (
	"bytes"
	"encoding/binary"
	"path"
	"strings"

	"github.com/richardlehane/mscfb"
)

// EmbedObject reads a file that is embedded in a document, such as a workbook or a PDF.
func (a *Archive) EmbedObject(part string) error {
	data, err := a.Bytes(part)
	if err != nil {
		return err
	}
	name, data, err := a.unwrapObject(path.Base(part), data)
	if err != nil {
		return err
	}
	return a.Embed(name, "", data)
}

// unwrapObject takes a file out of the OLE container that Office puts round it. Anything else stays as it is.
func (a *Archive) unwrapObject(name string, data []byte) (string, []byte, error) {
	compound, notCompound := mscfb.New(bytes.NewReader(data))
	if notCompound != nil {
		return name, data, nil //nolint:nilerr // most embedded files have no container
	}
	for _, stream := range compound.File {
		kind := strings.ToLower(stream.Name)
		if len(stream.Path) > 0 || (kind != "package" && kind != "package_stream" && kind != "contents" && kind != "ole10native") {
			continue
		}
		content, err := a.Unpack(stream)
		if kind != "ole10native" {
			return name, content, err
		}
		if label, file, ok := olePackagedFile(content); ok {
			return label, file, err
		}
	}
	return name, data, nil
}

// olePackagedFile reads what was dragged into a document: a header, the file's name and its
// path, flags, then a temporary path and the content, each after its length.
func olePackagedFile(stream []byte) (name string, content []byte, ok bool) {
	const headerSize, flagsSize, lengthSize = 6, 4, 4
	label, rest, _ := bytes.Cut(stream[min(headerSize, len(stream)):], []byte{0})
	_, rest, _ = bytes.Cut(rest, []byte{0})
	rest = rest[min(flagsSize, len(rest)):]
	for range 2 {
		if len(rest) < lengthSize {
			return "", nil, false
		}
		length := int64(binary.LittleEndian.Uint32(rest))
		rest = rest[lengthSize:]
		if length > int64(len(rest)) {
			return "", nil, false
		}
		content = rest[:length]
		rest = rest[length:]
	}
	return strings.ToValidUTF8(string(label), "\ufffd"), content, true
}
