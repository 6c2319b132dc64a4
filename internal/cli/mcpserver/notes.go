package mcpserver

import (
	"strings"
	"sync"
)

// Notes is a writer that keeps whole lines for the result of the running call. It is safe for concurrent use.
type Notes struct {
	mu    sync.Mutex
	lines []string
}

func (n *Notes) Write(text []byte) (int, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for line := range strings.Lines(string(text)) {
		n.lines = append(n.lines, strings.TrimSuffix(line, "\n"))
	}
	return len(text), nil
}

// take gives the lines so far, and forgets them.
func (n *Notes) take() []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	lines := n.lines
	n.lines = nil
	return lines
}
