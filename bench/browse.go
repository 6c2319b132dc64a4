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

// keyPress is a key, and the text that shows when it has had its effect.
type keyPress struct{ key, effect string }

// browse times keys from the terminal to the screen, in one folder that holds all the files.
func (b *bench) browse() error {
	const (
		files  = 100_000
		rounds = 9
		target = 50
	)
	server := apitest.Start()
	defer server.Close()
	words := []string{"annual report", "board minutes", "lease agreement", "budget forecast", "risk review"}
	for i := range files {
		server.AddFile(fmt.Sprintf("/All/%s %d %06d.pdf", words[i%len(words)], 2000+i%26, i), `{"status":"final"}`)
	}
	j := b.ours(server, "browse", "/All")
	cmd := exec.Command(j.args[0], j.args[1:]...)
	cmd.Env = slices.Concat(os.Environ(), j.env, []string{"TERM=xterm"})
	screen, err := screentest.Start(cmd, 100, 40)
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
	slowest := 0.0
	for _, kind := range []struct {
		name    string
		presses []keyPress
	}{
		{"moving", []keyPress{{"j", " 2/100000"}, {"\x1b[6~", " 38/100000"}, {"G", "100000/100000"}, {"k", "99999/"}, {"g", " 1/100000"}}},
		{"marking", []keyPress{{" ", "1 marked"}, {"k", " 1/100000"}, {" ", " 2/100000"}, {"k", " 1/100000"}}},
		{"going out and in", []keyPress{{"h", "All/"}, {"l", "1/100000"}}},
		{"typing a name", slices.Concat([]keyPress{{"/", "find: "}}, typing, []keyPress{{"\r", "q quit"}, {"h", "1/100000"}})},
	} {
		times := make([][]float64, len(kind.presses))
		for range rounds {
			took, err := pressAll(screen, kind.presses)
			if err != nil {
				return err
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
	b.atMost("milliseconds for a key, with 100,000 files", slowest, target)
	return nil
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
