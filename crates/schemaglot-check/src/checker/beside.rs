//! Advising on a large text while it is validated, so that it is read once and never held.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

/// How far the validator may run ahead, in reads.
const MAX_WAITING_READS: usize = 16;

/// Lets two jobs read one text: `main` on this thread, and `side` on another.
///
/// `side` gets all of the text that it wants, however early `main` ends.
pub(super) fn read_together<M, S: Send>(
    reader: impl Read,
    main: impl FnOnce(&mut dyn Read) -> M,
    side: impl FnOnce(&mut dyn Read) -> S + Send,
) -> io::Result<(M, S)> {
    let (sender, receiver) = sync_channel(MAX_WAITING_READS);
    std::thread::scope(|scope| {
        let side = move || side(&mut Copies { receiver, current: Cursor::default() });
        let side = std::thread::Builder::new().spawn_scoped(scope, side)?;
        let mut copying = Copying { reader, sender: Some(sender) };
        let (outcome, mut rest) = (main(&mut copying), vec![0; 64 << 10]);
        while copying.sender.is_some() && copying.read(&mut rest)? > 0 {}
        drop(copying);
        Ok((outcome, side.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })
}

struct Copying<R> {
    reader: R,
    /// Gone once there is no more to send, or nobody to take it.
    sender: Option<SyncSender<Vec<u8>>>,
}

impl<R: Read> Read for Copying<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let outcome = self.reader.read(into);
        self.sender.take_if(|sender| match &outcome {
            Ok(0) => !into.is_empty(),
            Ok(count) => sender.send(into[..*count].to_vec()).is_err(),
            Err(error) => error.kind() != io::ErrorKind::Interrupted,
        });
        outcome
    }
}

struct Copies {
    receiver: Receiver<Vec<u8>>,
    current: Cursor<Vec<u8>>,
}

impl Read for Copies {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            self.current = Cursor::new(self.receiver.recv().unwrap_or_default());
        }
        self.current.read(into)
    }
}
