package mail

import (
	"cmp"
	"net/mail"
	"strings"
	"time"

	"unique-cli/internal/api"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

// heading is what a mail program shows above a mail.
type heading struct {
	from, subject string
	to, cc, bcc   []string
	date          time.Time
	// unreadDate is the text of a date that we could not make out.
	unreadDate string
}

func (r *reader) headingOf(message *part) heading {
	charset := cmp.Or(message.find(mimetype.Text), message.find(mimetype.HTML), message).charset
	addresses := func(name string) []string {
		return r.addresses(r.rawField(strings.Join(message.fields[name], ", "), charset))
	}
	heading := heading{
		from:    strings.Join(addresses("from"), ", "),
		to:      addresses("to"),
		cc:      addresses("cc"),
		bcc:     addresses("bcc"),
		subject: r.words(message.field("subject"), charset),
		date:    date(message.field("date")),
	}
	if heading.date.IsZero() {
		heading.unreadDate = r.words(message.field("date"), charset)
	}
	return heading
}

// addresses reads each address by itself, so that a bad one stays as it was written and costs no other.
func (r *reader) addresses(field string) []string {
	parser := mail.AddressParser{WordDecoder: r.wordDecoder()}
	var addresses []string
	pieces := splitOutsideQuotes(field, ",;")
	surname := ""
	for i, piece := range pieces {
		// In Meier, Anna <anna@example.com> the quotes are missing.
		if surname == "" && !strings.ContainsAny(piece, "@<:") && i+1 < len(pieces) && strings.Contains(pieces[i+1], "<") {
			surname = r.words(piece, "")
			continue
		}
		text := r.words(piece, "")
		if list, err := parser.ParseList(piece + ";"); err == nil && len(list) == 1 { // the first of a group
			text = formatAddress(r.words(list[0].Name, ""), list[0].Address)
		} else if address, err := parser.Parse(piece); err == nil {
			text = formatAddress(r.words(address.Name, ""), address.Address)
		}
		if surname != "" {
			text = surname + ", " + text
			surname = ""
		}
		if text != "" && !strings.HasSuffix(text, ":") {
			addresses = append(addresses, text)
		}
	}
	return addresses
}

func formatAddress(name, address string) string {
	name = strings.TrimSpace(strings.TrimSuffix(name, "<"+address+">"))
	if name == "" || address == "" || strings.EqualFold(strings.Trim(name, "'"), address) {
		return cmp.Or(address, name)
	}
	return name + " <" + address + ">"
}

// date gives the zero time for a date that it cannot make out. One without a zone is taken as UTC.
func date(field string) time.Time {
	field, _, _ = strings.Cut(field, "(")
	words := strings.Fields(field)
	if len(words) == 0 {
		return time.Time{}
	}
	// Go would read a zone's name by the zone of this computer, or else as UTC.
	last := words[len(words)-1]
	if offset := zoneOffset(last); offset != "" {
		words[len(words)-1] = offset
	} else if !strings.ContainsAny(last, "0123456789") {
		return time.Time{}
	}
	field = strings.Join(words, " ")
	for _, text := range []string{field, field + " +0000"} {
		if date, err := mail.ParseDate(text); err == nil {
			return date
		}
	}
	for _, layout := range []string{time.RFC3339, time.ANSIC, time.DateTime, time.DateTime + " -0700", "Mon, 2 Jan 2006 15:04:05 -07:00"} {
		if date, err := time.Parse(layout, field); err == nil {
			return date
		}
	}
	return time.Time{}
}

func zoneOffset(name string) string {
	return map[string]string{
		"UT": "+0000", "UTC": "+0000", "GMT": "+0000", "Z": "+0000", "BST": "+0100", "CET": "+0100", "CEST": "+0200", "JST": "+0900",
		"EDT": "-0400", "EST": "-0500", "CDT": "-0500", "CST": "-0600", "MDT": "-0600", "MST": "-0700", "PDT": "-0700", "PST": "-0800",
	}[strings.ToUpper(name)]
}

func (r *reader) setMetadata(h heading) {
	for key, text := range map[string]string{"from": h.from, "subject": h.subject} {
		if text != "" {
			r.SetMetadata(key, api.TextValue(text))
		}
	}
	for key, addresses := range map[string][]string{"to": h.to, "cc": h.cc} {
		var values []string
		for _, address := range addresses {
			values = append(values, string(api.TextValue(address)))
		}
		if len(values) > 0 {
			r.SetMetadata(key, api.Value("["+strings.Join(values, ",")+"]"))
		}
	}
	if !h.date.IsZero() {
		r.SetMetadata("date", api.TextValue(h.date.UTC().Format(time.RFC3339)))
	} else if h.unreadDate != "" && !r.IsEmbedded() {
		r.Flaw(reading.BadDate, "its date %q is not understood", h.unreadDate)
	}
}

func (r *reader) writeHeading(h heading) {
	date := h.unreadDate
	if !h.date.IsZero() {
		date = h.date.Format("2006-01-02 15:04 -0700")
	}
	r.writeField("From", h.from)
	r.writeField("To", strings.Join(h.to, ", "))
	r.writeField("Cc", strings.Join(h.cc, ", "))
	r.writeField("Bcc", strings.Join(h.bcc, ", "))
	r.writeField("Date", date)
	r.writeField("Subject", h.subject)
}

func (r *reader) writeField(label, value string) {
	if value != "" {
		r.EndParagraph()
		r.Text(label + ": " + value)
		r.EndParagraph()
	}
}
