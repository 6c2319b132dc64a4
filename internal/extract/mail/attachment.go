package mail

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
	"unique-cli/internal/text/textfile"
)

const (
	// largestMailLogo sets a logo or a signature's picture apart from a scan that was pasted into the text.
	largestMailLogo = 100 << 10

	tnefMagic = "\x78\x9f\x3e\x22"
	// The identifiers of PKCS #7 for signed data, and for the data within it, as BER writes them.
	signedDataID = "\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02"
	dataID       = "\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01"
)

// attachment is a file in a mail of either format.
type attachment struct {
	name, mimeType, charset string
	data                    []byte
	isInline                bool
}

func (r *reader) readAttachedFile(a attachment) error {
	lowerName := strings.ToLower(a.name)
	isLogo := a.isInline && len(a.data) <= largestMailLogo && (strings.HasPrefix(a.mimeType, "image/") || reading.IsPicture(a.data))
	switch {
	case isLogo, strings.HasSuffix(a.mimeType, "-signature"), strings.HasSuffix(lowerName, ".p7s"):
		return r.Check()
	case a.mimeType == "application/applefile", a.mimeType == "application/pgp-keys", a.isInline && a.mimeType == "text/css":
		return r.Check()
	case a.mimeType == "multipart/signed":
		return r.readSigned(a.data)
	case strings.HasSuffix(a.mimeType, "pkcs7-mime") || lowerName == "smime.p7m":
		if content := signedContent(a.data); content != nil {
			return r.readSigned(content)
		}
		r.Flaw(reading.PartlyRead, isEncrypted)
		return r.Check()
	case len(a.data) == 0 && a.name == "":
		return r.Check()
	}
	name := cmp.Or(a.name, strings.TrimSpace("unnamed "+strings.ToValidUTF8(a.mimeType, "")))
	r.startAttachment(name)
	if bytes.HasPrefix(a.data, []byte(tnefMagic)) {
		r.Flaw(reading.PartlyRead, "%s is not read: it is in Outlook's TNEF format, and may hold attachments", name)
		return r.Check()
	}
	if a.mimeType == "text/calendar" || strings.HasSuffix(lowerName, ".ics") {
		r.writeCalendar(r.decode(a.data, a.charset))
		return r.Check()
	}
	if a.charset != "" && strings.HasPrefix(a.mimeType, "text/") && !textfile.HasNUL(a.data) && !bytes.HasPrefix(a.data, []byte("%PDF-")) {
		a.data = []byte(r.decode(a.data, a.charset))
	}
	if a.mimeType == "message/global" {
		a.mimeType = mimetype.Mail
	}
	// Mail programs often give a wrong type, but the name of an attached mail is its subject.
	if byName := mimetype.ForName(a.name); byName != mimetype.Unknown && a.mimeType != mimetype.Mail {
		a.mimeType = byName
	}
	return r.Embed(name, a.mimeType, a.data)
}

func (r *reader) startAttachment(name string) {
	r.EndParagraph()
	r.Note("attachment", name)
	r.EndParagraph()
}

// readSigned reads what a signature wraps as the mail's own content. It does not check the signature.
func (r *reader) readSigned(content []byte) error {
	// Signatures within signatures are read again at each level, so each level counts as unpacked.
	r.CountUnpacked(int64(len(content)))
	if err := r.Check(); err != nil {
		return err
	}
	return r.readPart(r.parseMessage(content), true)
}

// signedContent gives the content of S/MIME's signed data, or nil if it is something else, which is encrypted.
// It may come in many pieces and without lengths, which encoding/asn1 does not read.
func signedContent(data []byte) []byte {
	const (
		piece, pieces, wrapper = 0x04, 0x24, 0xa0
		longForm               = 0x80
		longestLength          = 4
	)
	before, data, _ := bytes.Cut(data, []byte(dataID))
	if !bytes.Contains(before, []byte(signedDataID)) {
		return nil
	}
	var content []byte
	for len(data) >= 2 && (data[0] == piece || (content == nil && slices.Contains([]byte{pieces, wrapper}, data[0]))) {
		tag := data[0]
		length := int64(data[1])
		data = data[2:]
		if length >= longForm {
			count := min(int(length-longForm), longestLength, len(data))
			length = 0
			for _, b := range data[:count] {
				length = length<<8 | int64(b)
			}
			data = data[count:]
		}
		if tag == piece {
			length = min(length, int64(len(data)))
			content = append(content, data[:length]...)
			data = data[length:]
		}
	}
	return content
}

// writeCalendar gives what an invitation shows of its events.
func (r *reader) writeCalendar(text string) {
	labels := map[string]string{
		"SUMMARY": "Event", "DTSTART": "Start", "DTEND": "End", "DUE": "Due", "RRULE": "Repeats", "STATUS": "Status", "LOCATION": "Location",
		"ORGANIZER": "Organizer", "ATTENDEE": "Attendee", "DESCRIPTION": "Description", "COMMENT": "Comment",
	}
	unescape := strings.NewReplacer(`\n`, " ", `\N`, " ", `\,`, ",", `\;`, ";", `\\`, `\`, "mailto:", "", "MAILTO:", "")
	isAside := false
	for line := range strings.SplitSeq(strings.NewReplacer("\n ", "", "\n\t", "").Replace(text), "\n") {
		key := splitOutsideQuotes(line, ":")[0]
		value := strings.TrimPrefix(line[len(key):], ":")
		name, parameters := parameters(key)
		name = strings.ToUpper(name)
		switch {
		case value == "VTIMEZONE" || value == "VALARM":
			isAside = name == "BEGIN"
		case name == "ATTACH":
			r.Flaw(reading.PartlyRead, "the attachment of an invitation is not read")
		case !isAside && labels[name] != "":
			r.writeField(labels[name], strings.TrimSpace(parameters["cn"]+" "+unescape.Replace(value)+" "+parameters["tzid"]))
		}
	}
}
