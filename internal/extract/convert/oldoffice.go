package convert

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

// DetectOldOffice knows Office's binary formats, which LibreOffice converts.
func (p *Runner) DetectOldOffice(c reading.Clues) *reading.Format {
	switch {
	case c.HasPart("xl/workbook", ".bin"), c.HasPart("", "_rels/workbook.bin.rels"):
		return reading.Large(p.readOldOffice("xlsb"))
	case c.HasStream("worddocument"):
		return reading.Large(p.readOldOffice("doc"))
	case c.HasStream("workbook") || c.HasStream("book"):
		return reading.Large(p.readOldOffice("xls"))
	case c.HasStream("powerpoint document"):
		return reading.Large(p.readOldOffice("ppt"))
	}
	return nil
}

// libreOfficeSettings turn off macros, and all that would fetch content from outside the file.
// "Never update links" is 0 in Writer and 1 in Calc.
const libreOfficeSettings = `<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
<prop oor:name="MacroSecurityLevel"><value>3</value></prop>
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop>
<prop oor:name="DisableActiveContent"><value>true</value></prop>
</item>
<item oor:path="/org.openoffice.Office.Writer/Content/Update"><prop oor:name="Link"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Office.Calc/Content/Update"><prop oor:name="Link"><value>1</value></prop></item>
</oor:items>`

// readOldOffice gives the reader for doc, xls, xlsb or ppt.
func (p *Runner) readOldOffice(extension string) reading.Reader {
	return func(r *reading.Reading, file *io.SectionReader) error {
		if !r.MayConvert() {
			return fmt.Errorf("it is in Office's binary .%s format: %w with LibreOffice", extension, reading.ErrNeedsConvert)
		}
		program, err := findProgram("LibreOffice (soffice)", usualPlaces("soffice")...)
		if err != nil {
			return err
		}
		input := "input." + extension
		modern := strings.TrimSuffix(extension, "b") + "x"
		var converted []byte
		err = p.convert(r, "LibreOffice", program, func(ctx context.Context, c converter) error {
			if err := c.save(input, file); err != nil {
				return err
			}
			if err := runLibreOffice(ctx, c, input, modern); err != nil {
				return err
			}
			output, err := os.Open(filepath.Join(c.folder, "input."+modern))
			if err != nil {
				return errors.New("LibreOffice could not read it: it may be encrypted or damaged")
			}
			defer output.Close()
			converted, err = r.Unpack(output)
			return err
		})
		if err != nil {
			return err
		}
		return r.Read(mimetype.ForName("input."+modern), reading.SectionOf(converted))
	}
}

// runLibreOffice writes input in another format beside it, with a fresh profile.
func runLibreOffice(ctx context.Context, c converter, input, format string) error {
	if err := c.save("profile/user/registrymodifications.xcu", strings.NewReader(libreOfficeSettings)); err != nil {
		return err
	}
	profile := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(c.folder), "/") + "/profile"}
	_, err := c.run(ctx, "-env:UserInstallation="+profile.String(), "--headless", "--norestore", "--nolockcheck",
		"--convert-to", format, "--outdir", c.folder, input)
	return err
}
