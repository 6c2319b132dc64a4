package mail_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/mail"
	"unique-cli/internal/text/mimetype"
)

// compoundEntry is a stream of less than 4096 bytes, or a folder if it has entries.
type compoundEntry struct {
	name, data string
	entries    []compoundEntry
}

func wideText(text string) string {
	data, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(text)))
	return string(data)
}

// compoundFile has one sector each for its two tables, then the directory and the streams.
func compoundFile(entries ...compoundEntry) string {
	const (
		sector, miniSector, entrySize = 512, 64, 128
		none, end                     = 0xFFFFFFFF, 0xFFFFFFFE
	)
	put := binary.LittleEndian.PutUint32
	pad := func(data []byte, size int) []byte { return append(data, make([]byte, (size-len(data)%size)%size)...) }
	chain := func(table []byte, from, to int) {
		for i := from; i < to; i++ {
			put(table[i*4:], uint32(i+1))
		}
		put(table[(to-1)*4:], end)
	}
	var directory, streams []byte
	table := make([]byte, sector)
	miniTable := make([]byte, sector)
	var add func(entries []compoundEntry) uint32
	add = func(entries []compoundEntry) uint32 {
		if len(entries) == 0 {
			return none
		}
		e := entries[0]
		at := len(directory)
		directory = append(directory, pad([]byte(wideText(e.name)), entrySize)...)
		directory[at+64] = byte(2*len(e.name) + 2)
		directory[at+66] = 1
		if e.entries == nil {
			directory[at+66] = 2
			first := len(streams) / miniSector
			streams = pad(append(streams, e.data...), miniSector)
			chain(miniTable, first, len(streams)/miniSector)
			put(directory[at+116:], uint32(first))
			put(directory[at+120:], uint32(len(e.data)))
		}
		child := add(e.entries)
		next := add(entries[1:])
		put(directory[at+68:], none)
		put(directory[at+72:], next)
		put(directory[at+76:], child)
		return uint32(at / entrySize)
	}
	add([]compoundEntry{{name: "Root Entry", entries: entries}})
	directory = pad(directory, sector)
	streams = pad(streams, sector)
	streamsAt := 2 + len(directory)/sector
	put(directory[116:], uint32(streamsAt))
	chain(table, 2, streamsAt)
	chain(table, streamsAt, streamsAt+len(streams)/sector)
	header := pad([]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), sector)
	for at, value := range map[int]uint32{26: 3, 30: 9, 44: 1, 48: 2, 60: 1, 64: 1} {
		put(header[at:], value)
	}
	return string(header) + string(table) + string(miniTable) + string(directory) + string(streams)
}

func msgText(id uint16, text string) compoundEntry {
	return compoundEntry{name: mail.MsgStreamName(id, mail.MsgTypeUnicodeText), data: wideText(text)}
}

func msgBytes(id uint16, data string) compoundEntry {
	return compoundEntry{name: mail.MsgStreamName(id, mail.MsgTypeBinary), data: data}
}

func msgNumber(headerSize int, id uint16, value uint64) compoundEntry {
	data, _ := binary.Append(make([]byte, headerSize), binary.LittleEndian, []uint64{uint64(id) << 16, value})
	return compoundEntry{name: "__properties_version1.0", data: string(data)}
}

func msgFolder(name string, entries ...compoundEntry) compoundEntry {
	return compoundEntry{name: name, entries: entries}
}

func msgCases() []mailCase {
	const stored = "\x00\x00\x00\x00\x00\x00\x00\x00MELA\x00\x00\x00\x00"
	one := msgText(mail.MsgPlainBody, "one")
	attached := func(entries ...compoundEntry) compoundEntry {
		return msgFolder("__attach_version1.0_#00000000", entries...)
	}
	inner := msgFolder(mail.MsgStreamName(mail.MsgAttachedData, mail.MsgTypeObject), msgNumber(mail.MsgEmbeddedHeaderSize, mail.MsgCodePage, 1252), msgText(mail.MsgSubject, "Inner"))
	logo := attached(msgText(mail.MsgContentID, "a"), msgBytes(mail.MsgAttachedData, "GIF89a"))
	wrapped := `{\rtf1\ansicpg1251\fromhtml1{\fonttbl{\f0 Arial;}}{\*\htmltag64 <p>}\htmlrtf no\htmlrtf0 \'e4\u1072?{\*\htmltag72 </p>}}`
	// A size comes right before the name of the next entry.
	endless := strings.Replace(compoundFile(msgText(mail.MsgSubject, "subject"), one), "\x0e\x00\x00\x00\x00\x00\x00\x00_", "\xff\xff\xff\x7f\x00\x00\x00\x00_", 1)
	return []mailCase{
		{"endless stream", endless, "one", "damaged"},
		{"code page", compoundFile(msgNumber(mail.MsgFileHeaderSize, mail.MsgCodePage, 1251), compoundEntry{name: "__substg1.0_1000001E", data: "\xe4\xe0\x00"}), "да", ""},
		{"table", compoundFile(one, msgBytes(mail.MsgHTMLBody, "<table><tr><td>a<td>b</table>")), "a\tb", ""},
		{"HTML in RTF", compoundFile(msgBytes(mail.MsgRTFBody, stored+wrapped)), "да", ""},
		{"file", compoundFile(one, attached(msgText(mail.MsgFileName, "a.txt"), msgBytes(mail.MsgAttachedData, "two"))), "one\n[attachment] a.txt\ntwo", ""},
		{"link", compoundFile(one, attached(msgText(mail.MsgFileName, "a.txt"))), "one\n[attachment] a.txt", "only links"},
		{"logo", compoundFile(msgBytes(mail.MsgHTMLBody, `one<img src="cid:a">`), logo), "one", ""},
		{"attached mail", compoundFile(one, attached(msgText(mail.MsgName, "m"), inner)), "one\n[attachment] m\nSubject: Inner", ""},
		{"encrypted", compoundFile(one, attached(msgText(mail.MsgFileName, "smime.p7m"), msgBytes(mail.MsgAttachedData, "\x30\x80"))), "one", "encrypted"},
	}
}

func TestMSGTexts(t *testing.T) { checkMails(t, msgCases()) }

func TestMSGMetadata(t *testing.T) {
	doc, err := extracttest.Read(t, mimetype.Unknown, compoundFile(
		msgNumber(mail.MsgFileHeaderSize, mail.MsgSentAt, 116_444_736_600_000_000), msgText(mail.MsgSubject, "Zürich"),
		msgText(mail.MsgSenderName, "Anna"), msgText(mail.MsgSenderAddress, "/O=BANK/CN=ANNA"),
		msgFolder("__recip_version1.0_#00000000", msgText(mail.MsgAddress, "/O=BANK/CN=BEN"), msgText(mail.MsgSMTPAddress, "ben@b.ch")),
		msgFolder("__recip_version1.0_#00000001", msgNumber(mail.MsgItemHeaderSize, mail.MsgRecipientKind, 2), msgText(mail.MsgAddress, "c@b.ch")),
	))
	require.NoError(t, err)
	assert.Equal(t, map[string]api.Value{
		"from": `"Anna"`, "to": `["ben@b.ch"]`, "cc": `["c@b.ch"]`, "date": `"1970-01-01T00:01:00Z"`, "subject": `"Zürich"`,
	}, doc.Metadata)
}

func FuzzMSG(f *testing.F) {
	var seeds []string
	for _, c := range msgCases() {
		seeds = append(seeds, c.data)
	}
	extracttest.Fuzz(f, mimetype.Unknown, nil, append(seeds, compoundFile(msgBytes(mail.MsgRTFBody, mail.MsgCompressed)))...)
}
