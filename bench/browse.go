package main

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/testutil/apitest"
	"unique-cli/internal/testutil/screentest"
)

// keyTarget is the most milliseconds that a key may take.
const keyTarget = 50

// keyGroup is keys that can be pressed again and again, since they end where they began.
type keyGroup struct {
	name    string
	presses []keyPress
}

// keyPress is a key, and the text that shows when it has had its effect.
type keyPress struct{ key, effect string }

// browse times keys from the terminal to the screen, in one folder that holds all the files.
func (b *bench) browse() error {
	const files = 100_000
	server := apitest.Start()
	defer server.Close()
	words := []string{"annual report", "board minutes", "lease agreement", "budget forecast", "risk review"}
	for i := range files {
		server.AddFile(fmt.Sprintf("/All/%s %d %06d.pdf", words[i%len(words)], 2000+i%26, i), `{"status":"final"}`)
	}
	screen, err := onScreen(b.ours(server, "browse", "/All"))
	if err != nil {
		return err
	}
	defer screen.Close()
	// The first use of / waits for the crawl, which is no key's doing.
	if _, err := pressAll(screen, []keyPress{{"", "1/100000"}, {"/", "first 500"}, {"\x7f", "1/100000"}}); err != nil {
		return err
	}
	var typing []keyPress
	const query = "budget 2013 forcast"
	for i := range len(query) {
		if query[i] != ' ' {
			from := len(strings.TrimRight(query[:i], " "))
			typing = append(typing, keyPress{query[from : i+1], "find: " + query[:i+1]})
		}
	}
	slowest, err := slowestKey(screen, []keyGroup{
		{"moving", []keyPress{{"j", " 2/100000"}, {"\x1b[6~", " 38/100000"}, {"G", "100000/100000"}, {"k", "99999/"}, {"g", " 1/100000"}}},
		{"marking", []keyPress{{" ", "1 marked"}, {"k", " 1/100000"}, {" ", " 2/100000"}, {"k", " 1/100000"}}},
		{"going out and in", []keyPress{{"h", "All/"}, {"l", "1/100000"}}},
		{"typing a name", slices.Concat([]keyPress{{"/", "find: "}}, typing, []keyPress{{"\r", "q quit"}, {"h", "1/100000"}})},
	})
	if err == nil {
		b.atMost("milliseconds for a key, with 100,000 files", slowest, keyTarget)
	}
	return err
}

// reader times the keys of the reader, opened from the prompt at a match in a text of 5,000 full pages.
func (b *bench) reader() error {
	server := apitest.Start()
	defer server.Close()
	pages := make([]string, 5000)
	for i := range pages {
		pages[i] = fmt.Sprintf("Section %d.\n", i+1) + strings.Repeat("The Zürich branch shall give the supplier’s staff notice of all the\n", 60)
	}
	pages[2499] += "a wombat"
	pages[4998] += "a wombat and a quokka"
	server.AddFile("/report.pdf", "").Text = strings.Join(pages, "\f")
	slowest, err := slowestInReader(b.ours(server))
	if err != nil {
		return err
	}
	b.atMost("milliseconds for a key, in 5,000 pages", slowest, keyTarget)
	if b.release == "" {
		fmt.Println(noRelease)
		return nil
	}
	fmt.Println("  the release:")
	released, err := slowestInReader(b.released(b.ours(server)))
	if err == nil {
		b.atMost("against the release", slowest/released, 1.2)
	}
	return err
}

func slowestInReader(prompt job) (milliseconds float64, err error) {
	screen, err := onScreen(prompt)
	if err != nil {
		return 0, err
	}
	defer screen.Close()
	opening, err := pressAll(screen, []keyPress{{"", "/>"}, {"grep wombat\r", "quokka"}, {"read %1\r", "page 2500/"}, {"", "match 1 of 2"}})
	if err != nil {
		return 0, err
	}
	fmt.Printf("  opening takes %.0f ms\n", opening[2])
	top := keyPress{"g", "page 1/"}
	return slowestKey(screen, []keyGroup{
		{"the hits", []keyPress{{"n", "match 2 of 2"}, {"N", "match 1 of 2"}}},
		{"scrolling", []keyPress{{"G", "page 5000/"}, top, {" ", "Section 2."}, {"b", "Section 1."}}},
		{"going to a page", []keyPress{{"4000", "page: 4000"}, {"\r", "page 4000/"}, top}},
		{"finding", []keyPress{
			{"/quokka", "/quokka"}, {"\r", "match 1 of 1 "}, top, {"/nowhere", "/nowhere"}, {"\r", "No match"},
			{"/the", "/the"}, {"\r", "match 1 of 900000"}, {"N", "match 900000 of"}, top,
		}},
	})
}

func onScreen(j job) (*screentest.Screen, error) {
	cmd := exec.Command(j.args[0], j.args[1:]...)
	cmd.Env = slices.Concat(os.Environ(), j.env, []string{"TERM=xterm", "PAGER="})
	return screentest.Start(cmd, 100, 40)
}

// slowestKey counts each key with its median.
func slowestKey(screen *screentest.Screen, groups []keyGroup) (milliseconds float64, err error) {
	const rounds = 9
	slowest := 0.0
	for _, kind := range groups {
		times := make([][]float64, len(kind.presses))
		for range rounds {
			took, err := pressAll(screen, kind.presses)
			if err != nil {
				return 0, err
			}
			for i := range took {
				times[i] = append(times[i], took[i])
			}
		}
		worst := 0.0
		for _, ofOneKey := range times {
			slices.Sort(ofOneKey)
			worst = max(worst, ofOneKey[rounds/2])
		}
		fmt.Printf("  %s: the slowest key takes %.0f ms\n", kind.name, worst)
		slowest = max(slowest, worst)
	}
	return slowest, nil
}

// pressAll gives the milliseconds until each key's effect shows, with the list that it asked for.
func pressAll(screen *screentest.Screen, presses []keyPress) (times []float64, err error) {
	for _, press := range presses {
		start := time.Now()
		if err := screen.Type(press.key); err != nil {
			return nil, err
		}
		err := screen.AwaitThat(press.effect, func(text string) bool {
			rows := strings.Split(text, "\n")
			return strings.Contains(text, press.effect) && !strings.HasSuffix(strings.TrimSpace(rows[len(rows)-2]), "…")
		})
		if err != nil {
			return nil, err
		}
		times = append(times, time.Since(start).Seconds()*1000)
	}
	return times, nil
}
