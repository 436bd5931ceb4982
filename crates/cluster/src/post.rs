//! Takes each record to the process that it is addressed to.

use timely::ExchangeData;
use timely::communication::Push;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{Message, Stamp};
use timely::dataflow::operators::{Input, Operator, Probe};
use timely::dataflow::{InputHandle, ProbeHandle, Scope};

/// Records, each after the process that it is for.
type Batch<R> = Vec<(usize, R)>;
pub(crate) type Outbox<R> = InputHandle<u64, CapacityContainerBuilder<Batch<R>>>;

/// Calls `receive` with each record for this process and its epoch, in no particular order. Once
/// the probe has passed an epoch, all of its records have been received.
pub(crate) fn open<R: ExchangeData + Clone>(
    scope: Scope<u64>,
    mut receive: impl FnMut(u64, R) + 'static,
) -> (Outbox<R>, ProbeHandle<u64>) {
    let (outbox, records) = scope.new_input::<Batch<R>>();
    let received = records.unary::<CapacityContainerBuilder<Vec<()>>, _, _, _>(
        DistributorPact(|_| ByAddress),
        "Receive",
        |_, _| {
            move |input, _| {
                input.for_each(|capability, batch| {
                    let epoch = *capability.least().expect("an input stamps its records");
                    batch.drain(..).for_each(|(_, record)| receive(epoch, record));
                });
            }
        },
    );
    (outbox, received.probe().0)
}

/// Timely's `exchange` says neither which worker a number stands for, nor how many records it puts
/// in one message.
struct ByAddress;

impl<R> Distributor<Batch<R>> for ByAddress {
    fn partition<T: Clone, P: Push<Message<T, Batch<R>>>>(
        &mut self,
        batch: &mut Batch<R>,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        for (to, record) in batch.drain(..) {
            Message::push_at(&mut vec![(to, record)], stamp.clone(), &mut pushers[to]);
        }
    }

    fn flush<T: Clone, P: Push<Message<T, Batch<R>>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}
