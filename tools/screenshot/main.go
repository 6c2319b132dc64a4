// Command screenshot opens the prompt on the sample, presses some keys, and prints the screen as SVG.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/charmbracelet/x/vt"

	"unique-cli/internal/testutil/screentest"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "screenshot:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	flags := flag.NewFlagSet("screenshot", flag.ContinueOnError)
	width := flags.Int("width", 80, "columns")
	height := flags.Int("height", 24, "rows")
	light := flags.Bool("light", false, "use a light background")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg()%2 != 1 {
		return errors.New(`usage: screenshot [FLAGS] BINARY [KEYS TEXT]...; after each KEYS, such as 'ls\r', it waits for TEXT`)
	}
	home, err := os.MkdirTemp("", "unique-cli-screenshot-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(home)
	cmd := exec.Command(flags.Arg(0), "--demo")
	cmd.Env = []string{"HOME=" + home, "TERM=xterm", "NO_COLOR=" + os.Getenv("NO_COLOR")}
	screen, err := screentest.Start(cmd, *width, *height)
	if err != nil {
		return err
	}
	defer screen.Close()
	if err := play(screen, append([]string{"", "/>"}, flags.Args()[1:]...)); err != nil {
		return err
	}
	colours := darkTheme()
	if *light {
		colours = lightTheme()
	}
	screen.Inspect(func(emulator *vt.Emulator) { _, err = fmt.Print(svg(emulator, colours)) })
	return err
}

func play(screen *screentest.Screen, steps []string) error {
	for step := range slices.Chunk(steps, 2) {
		keys, err := strconv.Unquote(`"` + step[0] + `"`)
		if err != nil {
			return fmt.Errorf("the keys %s: %w", step[0], err)
		}
		if err := screen.Type(keys); err != nil {
			return err
		}
		err = screen.AwaitThat(step[1], func(text string) bool { return strings.Contains(text, step[1]) && !strings.Contains(text, "Loading") })
		if err != nil {
			return err
		}
		// A hit shows at once, and the rest of its file a moment later.
		const untilStill = 300 * time.Millisecond
		time.Sleep(untilStill)
	}
	return nil
}
