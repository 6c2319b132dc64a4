package docx_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/text/mimetype"
)

// fileOf takes, after the body, pairs of "kind target" and content. The links get the ids r0, r1 and so on.
func fileOf(t *testing.T, body string, linked ...string) string {
	t.Helper()
	parts := map[string]string{"word/document.xml": "<document><body>" + body + "</body></document>"}
	var links []string
	for i := 0; i < len(linked); i += 2 {
		links = append(links, linked[i])
		parts["word/"+strings.Fields(linked[i])[1]] = linked[i+1]
	}
	parts["word/_rels/document.xml.rels"] = extracttest.Rels(links...)
	return extracttest.Zipped(t, parts)
}

func checkDOCX(t *testing.T, want, content string, linked ...string) {
	t.Helper()
	doc, err := extracttest.Read(t, mimetype.DOCX, fileOf(t, content, linked...))
	require.NoError(t, err)
	assert.Equal(t, []body.Page{{Number: 0, Text: want}}, doc.Pages)
	assert.Empty(t, doc.Flaws)
}

func run(properties, text string) string {
	return "<r><rPr>" + properties + "</rPr><t>" + text + "</t></r>"
}

func line(text string) string { return "<p>" + run("", text) + "</p>" }

func item(list, level int, text string) string {
	return fmt.Sprintf(`<p><pPr><numPr><ilvl val="%d"/><numId val="%d"/></numPr></pPr>%s</p>`, level, list, run("", text))
}

func fieldOf(data, code, result string) string {
	return `<r><fldChar fldCharType="begin"><ffData>` + data + `</ffData></fldChar></r>` + code +
		`<r><fldChar fldCharType="separate"/></r>` + run("", result) + `<r><fldChar fldCharType="end"/></r>`
}

const lists = `<numbering><abstractNum abstractNumId="0">
	<lvl ilvl="0"><start val="14"/><numFmt val="upperRoman"/><lvlText val="Article %1"/></lvl>
	<lvl ilvl="1"><start val="1"/><pStyle val="Clause"/><isLgl/><lvlText val="%1.%2"/></lvl>
	<lvl ilvl="2"><start val="1"/><numFmt val="lowerLetter"/><lvlText val="(%3)"/></lvl>
	<lvl ilvl="3"><start val="1"/><lvlRestart val="0"/><lvlText val="R%4"/></lvl>
	<lvl ilvl="4"><numFmt val="bullet"/><lvlText val="o"/></lvl></abstractNum>
	<abstractNum abstractNumId="1"><numStyleLink val="Outline"/></abstractNum>
	<num numId="1"><abstractNumId val="0"/></num><num numId="3"><abstractNumId val="1"/></num>
	<num numId="2"><abstractNumId val="0"/><lvlOverride ilvl="0"><startOverride val="1"/></lvlOverride></num></numbering>`

const styleSheet = `<styles><style styleId="Clause"><pPr><numPr><numId val="1"/></numPr></pPr></style>
	<style styleId="Mine"><basedOn val="Clause"/></style><style styleId="Outline"><pPr><numPr><numId val="1"/></numPr></pPr></style>
	<style styleId="Gone"><basedOn val="Gone"/><rPr><strike/></rPr></style><style styleId="Secret"><rPr><vanish/></rPr></style></styles>`

func TestDOCXNumbers(t *testing.T) {
	deleted := `<p><pPr><pStyle val="Clause"/><rPr><del/></rPr></pPr><del><r><delText>x</delText></r></del></p>`
	checkDOCX(t, "Article XIV a\n14.1 b\n(a) c\nR1 d\n14.2 e\n(a) f\nR2 g\n• h\ni\nArticle XV j\nArticle I k\nArticle II l",
		item(1, 0, "a")+item(1, 1, "b")+item(1, 2, "c")+item(1, 3, "d")+deleted+
			`<p><pPr><pStyle val="Mine"/></pPr><r><t>e</t></r></p>`+item(1, 2, "f")+item(1, 3, "g")+item(1, 4, "h")+
			item(0, 0, "i")+item(3, 0, "j")+item(2, 0, "k")+item(2, 0, "l"),
		"numbering numbering.xml", lists, "styles styles.xml", styleSheet)
}

func TestDOCXTables(t *testing.T) {
	cell := func(properties, content string) string {
		return "<tc><tcPr>" + properties + "</tcPr>" + content + "</tc>"
	}
	value := func(text string) string { return cell("", line(text)) }
	checkDOCX(t, "Account\tDebit\tCredit\nBoth\t\t1\n\t\t2\n\t3\ta | b",
		"<tbl><tr>"+value("Account")+value("Debit")+value("Credit")+"</tr>"+
			"<tr>"+cell(`<gridSpan val="2"/>`, line("Both"))+value("1")+"</tr>"+
			"<tr><trPr><del/></trPr>"+value("gone")+"</tr>"+
			"<tr>"+cell("<vMerge/>", "<p/>")+value("")+"<sdt><sdtContent>"+value("2")+"</sdtContent></sdt></tr>"+
			`<tr><trPr><gridBefore val="1"/></trPr>`+value("3")+cell("", "<tbl><tr>"+value("a")+value("b")+"</tr></tbl>")+"</tr></tbl>")
}

func TestDOCXChangesAndMarks(t *testing.T) {
	checkDOCX(t, "It is liable for CHF [struck: 500] 750^1 [hidden: at most]\n[struck: old] kept",
		"<p><pPr><rPr><del/></rPr></pPr>"+run("", "It is ")+"<moveFrom>"+run("", "not ")+"</moveFrom><del>"+run("", "never ")+"</del></p>"+
			"<p><moveTo>"+run("", "liable ")+"</moveTo><ins>"+run("<rPrChange><rPr><strike/></rPr></rPrChange>", "for CHF ")+"</ins>"+
			run("<dstrike/>", "500")+run("", "750")+run(`<vertAlign val="superscript"/>`, "1")+run(`<rStyle val="Secret"/>`, "at most")+"</p>"+
			`<p><pPr><pStyle val="Gone"/></pPr>`+run("", "old")+run(`<strike val="false"/>`, "kept")+"</p>",
		"styles styles.xml", styleSheet)
}

func TestDOCXNotesAndMargins(t *testing.T) {
	checkDOCX(t, "CHF 500^1 net^i\n[footnote 1] One.\n[footnote 1] Two.\n[endnote i] End.\n[comment] Check.\nNext\n[header] Draft",
		`<p><del><r><footnoteReference id="4"/></r></del><r><t>CHF 500</t><footnoteReference id="5"/><t> net</t><endnoteReference id="1"/><commentReference id="0"/></r></p>`+line("Next"),
		"footnotes f.xml", `<footnotes><footnote id="4">`+line("Gone.")+`</footnote><footnote id="5">`+line("One.")+line("Two.")+`</footnote></footnotes>`,
		"endnotes e.xml", `<endnotes><endnote id="1">`+line("End.")+`<p><r><commentReference id="9"/></r></p></endnote></endnotes>`,
		"comments c.xml", `<comments><comment id="0">`+line("Check.")+`<p><r><commentReference id="0"/></r></p></comment></comments>`,
		"header h1.xml", "<hdr>"+line("Draft")+"</hdr>", "header h2.xml", "<hdr>"+line("Draft")+"</hdr>")
}

func TestDOCXFieldsAndForms(t *testing.T) {
	control := func(properties, text string) string {
		return "<sdt><sdtPr>" + properties + "</sdtPr><sdtContent>" + run("", text) + "</sdtContent></sdt>"
	}
	checkDOCX(t, "Sir ☐ ☒ Elevated\n☒ Yes ☒ ☐\nName:\n[placeholder] Enter a name",
		"<p>"+fieldOf("", "<r><instrText>IF</instrText></r>"+fieldOf("", "", "male"), "Sir")+
			fieldOf(`<checkBox><default val="1"/><checked val="0"/></checkBox>`, "", "")+fieldOf(`<checkBox><default val="1"/></checkBox>`, "", "")+
			fieldOf(`<ddList><result val="1"/><listEntry val="Low"/><listEntry val="Elevated"/></ddList>`, "", "Elevated")+"</p>"+
			"<p>"+control(`<checkbox><checked val="1"/></checkbox>`, "x")+`<r><t>Yes </t><sym font="Wingdings" char="F0FE"/></r>`+run(`<rFonts ascii="Wingdings"/>`, " o")+"</p>"+
			"<p>"+run("", "Name:")+control("<showingPlcHdr/>", "Enter a name")+"</p>")
}

func TestDOCXFormFieldWithoutAnEndCostsNoText(t *testing.T) {
	const unended = `<p><r><fldChar fldCharType="begin"><ffData><checkBox/></ffData></fldChar><fldChar fldCharType="separate"/></r></p>`
	checkDOCX(t, "☐\nRest", unended+line("Rest"))
}

func TestDOCXEquations(t *testing.T) {
	checkDOCX(t, "1/(n+1) x^2",
		"<p><oMath><f><num><r><t>1</t></r></num><den><r><t>n+1</t></r></den></f><sSup><e><r><t>x</t></r></e><sup><r><t>2</t></r></sup></sSup></oMath></p>")
}

func TestDOCXBoxesAndEmbeddedParts(t *testing.T) {
	box := "<txbxContent>" + line("Draft") + "</txbxContent>"
	checkDOCX(t, "Quarterly summary\nDraft\nInserted\nAttached\nStep",
		"<p><r><t>Quarterly</t><Choice><drawing>"+box+"</drawing></Choice><Fallback><pict>"+box+"</pict></Fallback><t> summary</t></r></p>"+
			`<altChunk r:id="r0"/><p><r><object><OLEObject r:id="r1"/></object><drawing><relIds r:dm="r2"/></drawing></r></p>`,
		"aFChunk chunk.html", "<html><p>Inserted</p></html>", "package inner.docx", fileOf(t, line("Attached")),
		"diagramData data.xml", "<dataModel><pt><t>"+line("Step")+"</t></pt></dataModel>")
}

func TestDOCXSaysWhatItLacks(t *testing.T) {
	const picture = `<r><drawing><blip r:embed="r0"/></drawing></r>`
	for body, want := range map[string]string{
		"<p>" + picture + "</p>":                                     "a page is only a picture",
		`<p><r><t>Cover</t><br type="page"/></r>` + picture + "</p>": "a page is only a picture",
		`<p><r><t>Annex</t><pict><shape style="width:7in;height:9in"><imagedata r:id="r0"/></shape></pict></r></p>`: "a page is only a picture",
		`<p><r><t>Sales</t><drawing><chart r:id="r0"/></drawing></r></p>`:                                           "part.xml is not read: it is damaged",
	} {
		doc, err := extracttest.Read(t, mimetype.DOCX, fileOf(t, body, "any part.xml", "<cut"))
		require.NoError(t, err)
		require.Len(t, doc.Flaws, 1, body)
		assert.Contains(t, doc.Flaws[0].Detail, want)
	}
	checkDOCX(t, "With a logo", "<p>"+picture+run("", "With a logo")+"</p>")
}

func FuzzDOCX(f *testing.F) {
	wrap := func(t *testing.T, data string) string {
		return fileOf(t, data, "numbering n.xml", "<numbering>"+data+"</numbering>", "styles s.xml", "<styles>"+data+"</styles>",
			"footnotes f.xml", `<footnotes><footnote id="1">`+data+"</footnote></footnotes>")
	}
	inner := strings.NewReplacer("<numbering>", "", "</numbering>", "", "<styles>", "", "</styles>", "")
	extracttest.Fuzz(f, mimetype.DOCX, wrap, inner.Replace(lists+styleSheet)+item(2, 1, "a"),
		"<p>"+fieldOf(`<ddList><listEntry val="a"/></ddList>`, "<r><instrText>SYMBOL 254</instrText></r>", "b")+`<r><footnoteReference id="1"/></r></p>`,
		`<tbl><tr><tc><tcPr><gridSpan val="9"/></tcPr><p><r><pict><txbxContent><p><oMath><d><e><t>x</t></e></d></oMath></p></txbxContent></pict></r></p></tc></tr></tbl>`)
}

func TestADropCapStartsItsWord(t *testing.T) {
	framed := func(kind, text string) string {
		return `<p><pPr><framePr dropCap="` + kind + `"/></pPr>` + run("", text) + "</p>"
	}
	checkDOCX(t, "Title\nLiability ends.\nA fee is due.\nBox\nText",
		line("Title")+framed("drop", "L")+line("iability ends.")+framed("margin", "A")+line(" fee is due.")+framed("none", "Box")+line("Text"))
	checkDOCX(t, "Rent", `<p><pPr><pStyle val="Initial"/></pPr>`+run("", "R")+"</p>"+line("ent"),
		"styles styles.xml", `<styles><style styleId="Initial"><pPr><framePr dropCap="drop"/></pPr></style></styles>`)
}
