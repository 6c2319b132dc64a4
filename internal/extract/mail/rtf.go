package mail

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"strconv"
	"strings"
	"unicode/utf16"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/reading"
)

// msgDictionary is what compressed RTF may refer to before it has any text of its own (MS-OXRTFCP).
const msgDictionary = `{\rtf1\ansi\mac\deff0\deftab720{\fonttbl;}{\f0\fnil \froman \fswiss \fmodern \fscript \fdecor ` +
	`MS Sans SerifSymbolArialTimes New RomanCourier{\colortbl\red0\green0\blue0` + "\r\n" + `\par \pard\plain\f0\fs20\b\i\u\tab\tx`

// msgDecompress gives the RTF of a body. Each bit of a control byte announces a plain byte, or a copy of earlier ones.
func (r *reader) msgDecompress(data []byte) []byte {
	const (
		headerSize   = 16
		window       = 4096
		shortestCopy = 2
	)
	if len(data) < headerSize {
		return nil
	}
	if string(data[8:12]) == "MELA" { // not compressed
		return data[headerSize:]
	}
	size := int64(binary.LittleEndian.Uint32(data[4:]))
	data = data[headerSize:]
	// The window starts as zeros, followed by the dictionary.
	const start = window + len(msgDictionary)
	out := append(make([]byte, window), msgDictionary...)
	for len(data) > 0 && r.Check() == nil {
		control := data[0]
		data = data[1:]
		before := len(out)
		for bit := 0; bit < 8 && len(data) > 0; bit++ {
			if control>>bit&1 == 0 || len(data) == 1 {
				out = append(out, data[0])
				data = data[1:]
				continue
			}
			reference := int(binary.BigEndian.Uint16(data))
			data = data[2:]
			distance := (len(out) - reference>>4) % window
			if distance == 0 {
				return out[start:]
			}
			for range reference&0xf + shortestCopy {
				out = append(out, out[len(out)-distance])
			}
		}
		r.CountUnpacked(int64(len(out) - before))
	}
	if int64(len(out)-start) < size {
		r.Flaw(reading.PartlyRead, "its formatted text is cut off")
	}
	return out[start:]
}

// msgUnwrapper takes HTML out of the RTF in which Outlook stores it (MS-OXRTFEX).
type msgUnwrapper struct {
	*reader
	page strings.Builder
	// bytes and units are text in the code page and in UTF-16 that is not yet on the page. Only one has any.
	bytes   []byte
	units   []uint16
	charset string
	groups  []msgGroup
	msgGroup
	// substitutes counts the characters to come that only stand in for a Unicode one.
	substitutes int
}

// msgGroup is what holds from an opening brace to its closing one.
type msgGroup struct {
	isSkipped, isOnlyRTF bool
	substituteCount      int
}

// msgWrappedHTML gives "" for RTF that does not wrap HTML.
func (r *reader) msgWrappedHTML(rtf []byte) string {
	if !bytes.Contains(rtf[:min(len(rtf), reading.HeadSize)], []byte(`\fromhtml`)) {
		return ""
	}
	u := &msgUnwrapper{reader: r, msgGroup: msgGroup{substituteCount: 1}}
	for len(rtf) > 0 && r.Check() == nil {
		c := rtf[0]
		rtf = rtf[1:]
		switch {
		case c == '{' && len(u.groups) >= body.MaxNesting:
			r.Flaw(reading.PartlyRead, "its formatted text is not read: %v", body.ErrTooDeep)
			return ""
		case c == '{':
			u.groups = append(u.groups, u.msgGroup)
		case c == '}' && len(u.groups) > 0:
			u.msgGroup = u.groups[len(u.groups)-1]
			u.groups = u.groups[:len(u.groups)-1]
		case c == '\\' && len(rtf) > 0:
			rtf = u.control(rtf)
		case c != '\r' && c != '\n' && c != 0:
			u.add(c)
		}
	}
	u.flush()
	return u.page.String()
}

// control acts on what follows a backslash, and gives the rest.
func (u *msgUnwrapper) control(rtf []byte) []byte {
	afterWord := bytes.TrimLeft(rtf, "abcdefghijklmnopqrstuvwxyz")
	word := string(rtf[:len(rtf)-len(afterWord)])
	if word == "" {
		return u.symbol(rtf[0], rtf[1:])
	}
	rest := bytes.TrimLeft(bytes.TrimPrefix(afterWord, []byte("-")), "0123456789")
	number, err := strconv.Atoi(string(afterWord[:len(afterWord)-len(rest)]))
	switch word {
	case "htmltag":
		u.msgGroup = msgGroup{substituteCount: u.substituteCount}
	case "htmlrtf":
		u.isOnlyRTF = err != nil || number != 0
	case "fonttbl", "colortbl", "stylesheet", "pntext", "pict":
		u.isSkipped = true
	case "ansicpg":
		u.charset = msgCharset(uint32(number))
	case "uc":
		u.substituteCount = number
	case "u":
		u.addUnit(uint16(number))
		u.substitutes = u.substituteCount
	default:
		if c := msgNamedCharacter(word); c != 0 {
			u.addUnit(c)
		}
	}
	return bytes.TrimPrefix(rest, []byte(" "))
}

func (u *msgUnwrapper) symbol(c byte, rest []byte) []byte {
	switch c {
	case '*':
		u.isSkipped = true
	case '~':
		u.addUnit('\u00a0')
	case '_':
		u.addUnit('-')
	case '\\', '{', '}':
		u.add(c)
	case '\'':
		if code, _ := hex.AppendDecode(nil, rest[:min(len(rest), 2)]); len(code) == 1 {
			u.add(code[0])
			return rest[2:]
		}
	}
	return rest
}

func msgNamedCharacter(word string) uint16 {
	switch word {
	case "par", "line":
		return '\n'
	case "tab":
		return '\t'
	case "lquote":
		return '‘'
	case "rquote":
		return '’'
	case "ldblquote":
		return '“'
	case "rdblquote":
		return '”'
	case "bullet":
		return '•'
	case "endash":
		return '–'
	case "emdash":
		return '—'
	}
	return 0
}

func (u *msgUnwrapper) add(c byte) {
	if u.substitutes > 0 {
		u.substitutes--
	} else if !u.isSkipped && !u.isOnlyRTF {
		if len(u.units) > 0 {
			u.flush()
		}
		u.bytes = append(u.bytes, c)
	}
}

func (u *msgUnwrapper) addUnit(unit uint16) {
	if !u.isSkipped && !u.isOnlyRTF {
		if len(u.bytes) > 0 {
			u.flush()
		}
		u.units = append(u.units, unit)
	}
}

func (u *msgUnwrapper) flush() {
	u.page.WriteString(u.decode(u.bytes, u.charset))
	u.page.WriteString(string(utf16.Decode(u.units)))
	u.bytes = u.bytes[:0]
	u.units = u.units[:0]
}
