package mcpserver

import (
	"slices"
	"strings"
	"sync"
)

// Notes is a writer that keeps whole lines for the results of the running calls. It is safe for concurrent use.
type Notes struct {
	mu        sync.Mutex
	lines     []string
	listeners int
}

func (n *Notes) Write(text []byte) (int, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for line := range strings.Lines(string(text)) {
		n.lines = append(n.lines, strings.TrimSuffix(line, "\n"))
	}
	return len(text), nil
}

// listen gives a function, to be called once, that gives the lines written since. Calls that overlap both get a line.
func (n *Notes) listen() (stop func() []string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.listeners == 0 {
		n.lines = nil
	}
	n.listeners++
	start := len(n.lines)
	return func() []string {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.listeners--
		return slices.Clone(n.lines[start:])
	}
}
