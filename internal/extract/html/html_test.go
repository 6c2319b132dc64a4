package html_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/html"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

func cases() [][2]string {
	return [][2]string{
		{"<title>T</title><script>no()</script><p>a <b>bo</b>ld &amp;<p>b<table><tr><td>1<td>2", "T\na bold &\nb\n1\t2"},
		{"<meta charset=shift_jis><x-a>\x93\x8c\x8b\x9e</x-a><x-a>in&shy;side</x-a>", "東京 inside"},
		{"<!--" + strings.Repeat(" ", 5000) + "--><meta http-equiv=Content-Type content='text/html; charset=windows-1251'>\xc4\xe0", "Да"},
		{"<?xml version='1.0' encoding='koi8-r'?><title/><p>\xe4\xc1", "Да"},
		{"<table><tr><td rowspan=2>a<td colspan=2>b<td>c<tr><td><td><p>d<p>e<td>f</table>g", "a\tb\t\tc\n\t\td e\tf\ng"},
		{"<table><td><table><tr><td>a<td>b<tr><td><td>c</table></table>", "a\tb\n\tc"},
		{"<table><tr><td>a<td hidden>x<td style='visibility:hidden'>x<td>b", "a\t\tb"},
		{"<ol start=7><li><p>a<ol type=i><li value=4>b</ol><li hidden>x<li>c</ol><ul><li>d<li></ul>", "7. a\niv. b\n8. c\n• d"},
		{"<ol reversed><li>a<li>b</ol><ol start=27 style='list-style:upper-alpha'><li>c", "2. a\n1. b\nAA. c"},
		{"CHF <del>500</del><ins>750</ins><sup>1</sup> H<sub>2</sub>O", "CHF [struck: 500] 750^1 H2O"},
		{"<p class=x>no<p id=y>no<p class=s>old<style><!-- .x,#y{display:none} p.s{text-decoration:line-through} --></style>", "[struck: old]"},
		{"<style>.t{display:none}.t.on{display:block}@media print{.p{display:none}}</style><p class='t on'>a<p class=p>b", "a\nb"},
		{"<body hidden><template><p>x</template><dialog>x</dialog><i aria-hidden=true>x</i>a", "a"},
		{"<!--[if gte mso 9]><xml>x</xml><![endif]--><p><![if !supportLists]>1.&nbsp;<![endif]>a<o:p></o:p>", "1. a"},
		{"<a href=a>A</a><a href=b>B</a> <span>wo</span><span>rd</span><nav><span>C</span><span>D</span></nav>", "A B word\nC D"},
		{"<input type=radio>Y<input type=radio checked>N<select><option>a<option selected>b</select><input value=v><input type=password value=x>", "☐ Y ☒ N b v"},
		{"<pre>\na  b\n c\n</pre>d<img alt=e><svg><text>f</text><text>g</text></svg>", "a  b\n c\nd e f g"},
	}
}

func TestHTMLPages(t *testing.T) { extracttest.CheckMarkup(t, mimetype.HTML, cases()) }

func TestHTMLNestsWithoutLimit(t *testing.T) {
	extracttest.CheckMarkup(t, mimetype.HTML, [][2]string{
		{strings.Repeat("<div>", 2*html.MaxOpen) + "a", "a"},
		{strings.Repeat("<table><tr><td>", html.MaxOpen) + "a", "a"},
	})
}

func TestHTMLWithOnlyAPictureIsAFlaw(t *testing.T) {
	doc, err := extracttest.Read(t, mimetype.HTML, "<title>Scan</title><img src=a.png>")
	require.NoError(t, err)
	assert.Equal(t, []reading.Flaw{{Kind: reading.PartlyRead, Detail: "the page holds only pictures, and their text is not read"}}, doc.Flaws)
}

func FuzzHTML(f *testing.F) {
	var seeds []string
	for _, c := range cases() {
		seeds = append(seeds, c[0])
	}
	extracttest.Fuzz(f, mimetype.HTML, nil, seeds...)
}
