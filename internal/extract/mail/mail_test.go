package mail_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/mail"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

// mailOf makes a multipart whose boundary is its kind.
func mailOf(kind string, parts ...string) string {
	return "Content-Type: multipart/" + kind + "; boundary=" + kind + "\n\n--" + kind + "\n" + strings.Join(parts, "\n--"+kind+"\n") + "\n--" + kind + "--\n"
}

func file(header, data string) string {
	return header + "\nContent-Transfer-Encoding: base64\n\n" + base64.StdEncoding.EncodeToString([]byte(data))
}

// mailCase has the text that a file gives, and words of its only flaw, if it has one.
type mailCase struct{ name, data, want, flaw string }

func checkMails(t *testing.T, cases []mailCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			doc, err := extracttest.Read(t, mimetype.Mail, c.data)
			require.NoError(t, err)
			require.Len(t, doc.Pages, 1)
			assert.Equal(t, c.want, doc.Pages[0].Text)
			if c.flaw == "" {
				assert.Empty(t, doc.Flaws)
				return
			}
			require.Len(t, doc.Flaws, 1)
			assert.Contains(t, doc.Flaws[0].Detail, c.flaw)
		})
	}
}

func mailCases() []mailCase {
	const (
		page = "Content-Type: text/html\n\n"
		png  = "\x89PNG\r\n\x1a\n\x00\x00"
	)
	signed := "\x30\x80" + mail.SignedDataID + "\xa0\x80" + mail.DataID + "\xa0\x80\x24\x80\x04\x04\nSig\x04\x81\x03ned\x00\x00"
	return []mailCase{
		{"quoted-printable", "Content-Type: text/plain; charset=iso-8859-2\nContent-Transfer-Encoding: Quoted-Printable\n\n=A3=F3d=\n=BC a=b =", "Łódź a=b", ""},
		{"base64 in pieces", "Content-Transfer-Encoding: base64\n\nYQ==\n Yg", "ab", ""},
		{"ISO-2022-JP", "Content-Type: text/plain; charset=ISO-2022-JP\n\n\x1b$BF|K\\\x1b(B", "日本", ""},
		{"UTF-7", "Content-Type: text/plain; charset=unicode-1-1-utf-7\n\nZ+APw-rich +-1", "Zürich +1", ""},
		{"no charset", "X: y\n\nZ\xfcrich", "Zürich", "--encoding"},
		{"a page's own charset", "To: a@b.ch\n" + page + "<meta charset='koi8-r'>\xc4\xc1", "To: a@b.ch\nда", ""},
		{"flowed", "Content-Type: text/plain; format=flowed; delsp=yes\n\nliqui \ndator\n> a  \n> b", "liquidator\n> a b", ""},
		{"plain version", mailOf("alternative", "\n*one*", page+"<b>one</b>"), "*one*", ""},
		{"table", mailOf("alternative", "\na\nb", page+"<table><tr><td>a<td>b</table>"), "a\tb", ""},
		{"stub", mailOf("alternative", "\nPlease view this as HTML.", page+"Pay today"), "Pay today", ""},
		{"file in the other version", mailOf("alternative", "\none", mailOf("mixed", page+"one", "Content-Type: text/plain; name=a b.txt\n\ntwo")), "one\n[attachment] a b.txt\ntwo", ""},
		{"name in pieces", "Content-Disposition: attachment; filename*0*=iso-8859-1''%FC; filename*1=.txt\n\ntwo", "[attachment] ü.txt\ntwo", ""},
		{"attached mail", mailOf("mixed", "Content-Type: message/rfc822; name=m\n\nSubject: Inner\n\ntwo"), "[attachment] m\nSubject: Inner\ntwo", ""},
		{"too deep", strings.Repeat("Content-Type: message/rfc822; name=m\n\n", 5), strings.Repeat("[attachment] m\n", 3) + "[attachment] m", "limit of 3 levels"},
		{"logo", mailOf("mixed", "\none", file("Content-Type: image/png\nContent-ID: <a>", png)), "one", ""},
		{"scan", mailOf("mixed", "\none", file("Content-Type: image/png; name=scan.png", png)), "one\n[attachment] scan.png", "scan.png"},
		{"signed", mailOf("signed", "\none", file("Content-Type: application/pkcs7-signature", "\x30\x80")), "one", ""},
		{"signed in one piece", file("Content-Type: application/pkcs7-mime", signed), "Signed", ""},
		{"S/MIME", file("Subject: s\nContent-Type: application/pkcs7-mime", "\x30\x80"+mail.DataID), "Subject: s", "encrypted"},
		{"PGP", "Subject: s\n" + mailOf("encrypted", "\nVersion: 1", "\nhQEMA"), "Subject: s", "encrypted"},
		{"PGP in the text", "X: y\n\none\n-----BEGIN PGP MESSAGE-----\nhQEMA\n-----END PGP MESSAGE-----\ntwo", "one\ntwo", "encrypted"},
		{"winmail.dat", file("Content-Type: application/ms-tnef; name=winmail.dat", mail.TNEFMagic), "[attachment] winmail.dat", "TNEF"},
		{"invitation", "Content-Type: text/calendar; name=i\n\nUID:1\nSUMMARY:Clo\n sing\\, Bern", "[attachment] i\nEvent: Closing, Bern", ""},
		{"broken part", mailOf("mixed", "Content-Transfer-Encoding: base64\n\nb25l!!", "\ntwo"), "one\ntwo", "damaged"},
		{"cut off", strings.TrimSuffix(mailOf("mixed", "\none"), "--mixed--\n"), "one", "cut off"},
		{"bounce", mailOf("report", "\nfull", "Content-Type: text/rfc822-headers; name=h\n\nSubject: s\nMIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=m\n"), "full\n[attachment] h\nSubject: s", ""},
		{"bounce of a PDF", mailOf("report", "Content-Type: message/rfc822; name=h\n\nSubject: s\nContent-Type: application/pdf; name=a.pdf\n"), "[attachment] h\nSubject: s", ""},
		{"part without a body", mailOf("mixed", "\none", "Content-Type: multipart/related; boundary=m\n"), "one", ""},
		{"cut off after its header", "Subject: s\nContent-Type: multipart/mixed; boundary=m\n\n", "Subject: s", "damaged"},
		{"sloppy header", "Subject: long\nline\nTo : a@b.ch\nDear Ben", "To: a@b.ch\nSubject: long line\nDear Ben", ""},
		{"bad date", "Date: soon\n\none", "Date: soon\none", "not understood"},
		{"saved page", "From: <Saved by Blink>\nSubject: s\n" + mailOf("related", page+"one", "Content-Type: text/css\n\np{}", page+"frame"), "one\nframe", ""},
	}
}

func TestMailTexts(t *testing.T) {
	cases := mailCases()
	for _, c := range mailCases() {
		cases = append(cases, mailCase{c.name + " with CRLF", strings.ReplaceAll(c.data, "\n", "\r\n"), c.want, c.flaw})
	}
	checkMails(t, cases)
}

func TestMailMetadata(t *testing.T) {
	doc, err := extracttest.Read(t, mimetype.Mail, "From: =?koi8-r?b?xME=?= <a@b.ch>\nTo: \"Meier, Anna\" <anna@b.ch>; Roth, Ben <ben@b.ch>, not an address\n"+
		"Cc: Team: c@b.ch, d@b.ch;\nDate: Mon, 5 Jan 2026 22:00:00 EST\nSubject: =?utf-8?q?Z=C3=BC?=\n =?utf-8?q?rich?=\n\none")
	require.NoError(t, err)
	assert.Equal(t, map[string]api.Value{
		"from":    api.TextValue("да <a@b.ch>"),
		"to":      "[" + api.TextValue("Meier, Anna <anna@b.ch>") + "," + api.TextValue("Roth, Ben <ben@b.ch>") + `,"not an address"]`,
		"cc":      `["c@b.ch","d@b.ch"]`,
		"date":    `"2026-01-06T03:00:00Z"`,
		"subject": `"Zürich"`,
	}, doc.Metadata)
}

func TestAnUnreadDateIsAFlawOfItsOwnKind(t *testing.T) {
	doc, err := extracttest.Read(t, mimetype.Mail, "Date: Di, 3 Mai 2022 09:00 +0200\n\none")
	require.NoError(t, err)
	assert.Equal(t, []reading.Flaw{{Kind: reading.BadDate, Detail: `its date "Di, 3 Mai 2022 09:00 +0200" is not understood`}}, doc.Flaws)
}

func TestMailboxHasAPageForEachMail(t *testing.T) {
	const separator = "From a@b.ch Mon Jan  5 10:00:00 2026\n"
	doc, err := extracttest.Read(t, mimetype.Unknown, separator+"From: a@b.ch\n\n>From here\nFrom there\n\n"+separator+"Subject: b\n\ntwo\n")
	require.NoError(t, err)
	assert.Equal(t, []body.Page{{Number: 1, Text: "From: a@b.ch\nFrom here\nFrom there"}, {Number: 2, Text: "Subject: b\ntwo"}}, doc.Pages)
	assert.Empty(t, doc.Metadata)
}

func FuzzMail(f *testing.F) {
	var seeds []string
	for _, c := range mailCases() {
		seeds = append(seeds, c.data)
	}
	extracttest.Fuzz(f, mimetype.Mail, nil, append(seeds, "From a 1:0\nTo: \"a\" <a@b>, =?utf-8?q?a?=\nDate: 5 Jan 26 10:00 EST\n\na")...)
}
