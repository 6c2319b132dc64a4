// Package standin is for tests. It plays the other programs that unique-cli starts, such as
// a viewer or a filter in a pipe, and does so alike on every system.
package standin

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"
)

// Arg is the first argument of a test binary that is to play a program.
const Arg = "stand-in"

// Play runs the program that args name, and gives its exit code.
func Play(args []string) int {
	if err := play(args[0], args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

func play(program string, args []string) (err error) {
	switch program {
	case "echo":
		fmt.Println(strings.Join(args, " "))
	case "fail":
		err = errors.New(args[0])
	case "env":
		fmt.Println(strings.Join(os.Environ(), "\n"))
	case "yes":
		for err == nil {
			_, err = fmt.Print(strings.Repeat("y\n", 4096))
		}
	case "cat":
		_, err = io.Copy(os.Stdout, os.Stdin)
	case "count-lines":
		var input []byte
		input, err = io.ReadAll(os.Stdin)
		fmt.Println(strings.Count(string(input), "\n"))
	case "linger":
		fmt.Println("started")
		time.Sleep(20 * time.Second)
		fmt.Println("survived")
	case "while-exists":
		for exists(args[0]) {
			time.Sleep(10 * time.Millisecond)
		}
	default:
		err = fmt.Errorf("there is no stand-in for %s", program)
	}
	return err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Command gives the words that start this test binary as a program. Its TestMain must call Play.
func Command(t *testing.T, program string) string {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return `"` + self + `" ` + Arg + " " + program
}
