package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// latency counts the round trips of warm commands, against the sample behind a slow line.
func (b *bench) latency() error {
	const (
		roundTrip = 100 * time.Millisecond
		oneTrip   = 1.3
		twoTrips  = 2.3
	)
	store, err := local.Demo(context.Background(), filepath.Join(b.scratch, "sample"), local.Options{})
	if err != nil {
		return err
	}
	defer store.Close()
	server := apitest.InFrontOf(localserver.InProcess(store, localserver.ModelOptions{}))
	defer server.Close()
	delay(server, roundTrip)
	for _, c := range []struct {
		line       string
		onTerminal bool
		target     float64
	}{
		{"search budget -f /Finance", false, oneTrip},
		{"search budget -f /Finance --json", false, oneTrip},
		{"search budget -f /Finance", true, oneTrip},
		{"ls /Finance/2025", false, oneTrip},
		{"read /Finance/2025/budget-2025.md", false, twoTrips},
		{"search budget -f /Finance -o paths", false, twoTrips},
	} {
		command := b.ours(server, strings.Fields(c.line)...)
		command.onTerminal = c.onTerminal
		if c.onTerminal {
			c.line += ", on a terminal"
		}
		times, err := race(7, command)
		if err != nil {
			return err
		}
		b.atMost(fmt.Sprintf("%s: round trips", c.line), times[0]/float64(roundTrip.Milliseconds()), c.target)
	}
	return nil
}
