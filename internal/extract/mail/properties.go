package mail

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/richardlehane/mscfb"
	"golang.org/x/text/encoding/unicode"

	"unique-cli/internal/extract/container"
	"unique-cli/internal/extract/reading"
)

// The types of properties, as the names of their streams end.
const (
	msgTypeCodePageText = 0x001E
	msgTypeUnicodeText  = 0x001F
	msgTypeBinary       = 0x0102
	msgTypeObject       = 0x000D
)

// The bytes that come before the list of numbers and dates in each kind of object.
const (
	msgFileHeaderSize     = 32
	msgEmbeddedHeaderSize = 24
	msgItemHeaderSize     = 8
)

// msgEntry is a stream of the file, or a folder of entries by upper-case name.
type msgEntry struct {
	file    *mscfb.File
	entries map[string]*msgEntry
	// isTooLarge is set for a stream that claims more than the whole file holds. Its sectors may form a loop.
	isTooLarge bool
}

// msgTree relies on the library listing each folder right before its content.
func msgTree(compound *mscfb.Reader, fileSize int64) *msgEntry {
	folders := []*msgEntry{{}}
	for _, file := range compound.File[1:] {
		folders = folders[:min(len(file.Path)+1, len(folders))]
		parent := folders[len(folders)-1]
		if parent.entries == nil {
			parent.entries = map[string]*msgEntry{}
		}
		entry := &msgEntry{file: file, isTooLarge: file.Size > fileSize}
		parent.entries[strings.ToUpper(file.Name)] = entry
		folders = append(folders, entry)
	}
	return folders[0]
}

// msgObject is a message, a recipient or an attachment.
type msgObject struct {
	*reader
	folder *msgEntry
	// numbers has the properties of fixed size.
	numbers map[uint16]uint64
	// charset is that of the text which is not Unicode.
	charset string
}

func (r *reader) openMSGObject(folder *msgEntry, headerSize int, charset string) *msgObject {
	const recordSize = 16
	o := &msgObject{reader: r, folder: folder, numbers: map[uint16]uint64{}, charset: charset}
	records := o.stream("__PROPERTIES_VERSION1.0")
	for at := headerSize; at+recordSize <= len(records); at += recordSize {
		o.numbers[binary.LittleEndian.Uint16(records[at+2:])] = binary.LittleEndian.Uint64(records[at+8:])
	}
	return o
}

// items gives the folders of the recipients or of the attachments, in their order.
func (o *msgObject) items(prefix string) []*msgEntry {
	var items []*msgEntry
	for name, entry := range o.folder.entries {
		if strings.HasPrefix(name, prefix) {
			items = append(items, entry)
		}
	}
	slices.SortFunc(items, func(a, b *msgEntry) int { return strings.Compare(a.file.Name, b.file.Name) })
	return items
}

// stream can be read only once. It gives nil if there is none, and as much as there is of a damaged one.
func (o *msgObject) stream(name string) []byte {
	entry := o.folder.entries[name]
	if entry == nil || o.Check() != nil {
		return nil
	}
	if entry.isTooLarge {
		o.Flaw(reading.PartlyRead, "a part of it is damaged, and is not read")
		return nil
	}
	data, err := o.Unpack(container.CompoundStream{File: entry.file})
	if err != nil {
		o.Flaw(reading.PartlyRead, "a part of it is damaged, and is read only up to the damage")
	}
	return data
}

func msgStreamName(id, kind uint16) string { return fmt.Sprintf("__SUBSTG1.0_%04X%04X", id, kind) }

func (o *msgObject) binary(id uint16) []byte { return o.stream(msgStreamName(id, msgTypeBinary)) }

// number drops the upper half of the record, which may hold anything.
func (o *msgObject) number(id uint16) uint32 { return uint32(o.numbers[id]) }

// property gives the first of some properties that has text.
func (o *msgObject) property(ids ...uint16) string {
	for _, id := range ids {
		wide := o.stream(msgStreamName(id, msgTypeUnicodeText))
		decoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(wide)
		text := o.decode(decoded, "")
		if text == "" {
			text = o.decode(o.stream(msgStreamName(id, msgTypeCodePageText)), o.charset)
		}
		text = strings.TrimSpace(text)
		if text != "" {
			return text
		}
	}
	return ""
}

// date gives the first of some properties that is set, or the zero time.
func (o *msgObject) date(ids ...uint16) time.Time {
	const (
		ticksPerSecond    = 10_000_000
		secondsBefore1970 = 11_644_473_600 // Windows counts from 1601
		yearForNever      = 4500
	)
	for _, id := range ids {
		date := time.Unix(int64(o.numbers[id]/ticksPerSecond)-secondsBefore1970, 0).UTC()
		if o.numbers[id] != 0 && date.Year() < yearForNever {
			return date
		}
	}
	return time.Time{}
}

// msgCharset names a code page of Windows.
func msgCharset(codePage uint32) string {
	const beforeISO8859 = 28590
	switch codePage {
	case 0, 1200, 20127, 65001: // none, Unicode or ASCII
		return ""
	case 874:
		return "windows-874"
	case 20866:
		return "koi8-r"
	case 21866:
		return "koi8-u"
	case 50220, 50221, 50222:
		return "iso-2022-jp"
	case 51932:
		return "euc-jp"
	case 51949:
		return "euc-kr"
	case 54936:
		return "gb18030"
	}
	if codePage > beforeISO8859 && codePage <= beforeISO8859+16 {
		return "iso-8859-" + strconv.Itoa(int(codePage-beforeISO8859))
	}
	return "cp" + strconv.Itoa(int(codePage))
}

// msgWindowsCodePage gives the code page in which Outlook stores a mail that travelled in another.
func msgWindowsCodePage(internet uint32) uint32 {
	switch internet {
	case 28592:
		return 1250
	case 20866, 21866, 28595:
		return 1251
	case 28605:
		return 1252
	case 28597:
		return 1253
	case 50220, 50221, 50222, 51932:
		return 932
	}
	return internet
}
