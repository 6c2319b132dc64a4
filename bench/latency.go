package main

import (
	"context"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"unique-cli/internal/local"
	localserver "unique-cli/internal/local/server"
	"unique-cli/internal/testutil/apitest"
)

// latency counts the round trips of warm commands, against the sample behind a slow line. The start-up does not count.
func (b *bench) latency() error {
	const (
		roundTrip = 100 * time.Millisecond
		oneTrip   = 1.2
		twoTrips  = 2.2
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
		times, err := race(11, command, b.ours(nil, "--version"))
		if err != nil {
			return err
		}
		b.atMost(fmt.Sprintf("%s: round trips", c.line), (times[0]-times[1])/float64(roundTrip.Milliseconds()), c.target)
	}
	return nil
}

// delay makes each of the server's replies late.
func delay(server *apitest.Server, latency time.Duration) {
	server.Before(func(http.ResponseWriter, apitest.Request) bool {
		time.Sleep(latency)
		return false
	})
}

// timeAndTrips gives a job's milliseconds behind a slow line, and the round trips that the line adds
// to its time. The first grows on a slow machine, and the second does not.
func timeAndTrips(server *apitest.Server, j job) (milliseconds, trips float64, err error) {
	const rounds, latency = 5, 50
	delay(server, 0)
	near, err := race(rounds, j)
	if err != nil {
		return 0, 0, err
	}
	delay(server, latency*time.Millisecond)
	far, err := race(rounds, j)
	if err != nil {
		return 0, 0, err
	}
	return far[0], (far[0] - near[0]) / latency, nil
}
