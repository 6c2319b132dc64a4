package extract

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
)

// worker is a copy of this program that reads PDFs. A process can be killed at
// the time limit; making WebAssembly itself stoppable triples its running time.
type worker struct {
	process *exec.Cmd
	files   io.Writer
	replies *json.Decoder
}

// workerPool holds a place for each core. A place without a process is a zero worker.
type workerPool struct {
	cacheDir string
	places   chan *worker
	// programs runs Tesseract on scanned pages.
	programs *runner
}

func newWorkerPool(cacheDir string, programs *runner) workerPool {
	p := workerPool{cacheDir: cacheDir, programs: programs, places: make(chan *worker, runtime.NumCPU())}
	for range cap(p.places) {
		p.giveBack(&worker{})
	}
	return p
}

func (p workerPool) giveBack(w *worker) { p.places <- w }

func (p workerPool) take(ctx context.Context) (*worker, error) {
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case w := <-p.places:
		if w.process != nil {
			return w, nil
		}
		if err := w.start(ctx, p.cacheDir); err != nil {
			w.stop()
			p.giveBack(w)
			return nil, fmt.Errorf("%w: %w", ErrEngine, err)
		}
		return w, nil
	}
}

func (p workerPool) stopIdle() {
	for range cap(p.places) {
		select {
		case w := <-p.places:
			w.stop()
			p.giveBack(w)
		default:
		}
	}
}

func (w *worker) start(ctx context.Context, cacheDir string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	process := exec.Command(self, WorkerArg, cacheDir)
	files, err := process.StdinPipe()
	if err != nil {
		return err
	}
	replies, err := process.StdoutPipe()
	if err != nil {
		return err
	}
	if err := process.Start(); err != nil {
		return err
	}
	*w = worker{process: process, files: files, replies: json.NewDecoder(replies)}
	_, err = w.exchange(ctx, func() error { return nil })
	return err
}

func (w *worker) stop() {
	if w.process != nil {
		_ = w.process.Process.Kill()
		_ = w.process.Wait()
	}
	*w = worker{}
}

func (w *worker) exchange(ctx context.Context, send func() error) (workerReply, error) {
	process := w.process.Process
	stopWatching := context.AfterFunc(ctx, func() { _ = process.Kill() })
	var reply workerReply
	err := send()
	if err == nil {
		err = w.replies.Decode(&reply)
	}
	if !stopWatching() || err != nil {
		w.stop()
		return workerReply{}, fmt.Errorf("%w: %w", ErrWorkerStopped, cmp.Or(ctx.Err(), err))
	}
	if reply.Err != "" {
		return workerReply{}, errors.New(reply.Err)
	}
	return reply, nil
}

// workerRequest is followed by the Size bytes of a PDF to read, unless it
// names a page to render, which is one of the PDF before.
type workerRequest struct {
	Size, RenderPage int64
}

func (w *worker) read(ctx context.Context, file *io.SectionReader) (workerReply, error) {
	return w.exchange(ctx, func() error {
		if err := binary.Write(w.files, binary.LittleEndian, workerRequest{Size: file.Size()}); err != nil {
			return err
		}
		_, err := io.CopyN(w.files, file, file.Size())
		return err
	})
}

func (w *worker) render(ctx context.Context, page int) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, MaxTime)
	defer cancel()
	reply, err := w.exchange(ctx, func() error {
		return binary.Write(w.files, binary.LittleEndian, workerRequest{RenderPage: int64(page)})
	})
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("drawing it took longer than the limit of %s", MaxTime)
	}
	return reply.Picture, err
}
