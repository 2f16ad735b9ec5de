/*
 * A flush of the messenger. It describes these classes of io.bcl4j.core.messenger:
 *   Termination     run, with its rounds and its tracked batches
 *   Outbox, Inbox   a batch's claim, its bytes and its mark
 *   Lane            handlers, which may run at any moment
 *
 * Each of two ranks sends a message that handlers pass back and forth, and then flushes. No rank may
 * return before all are handled. A message is a batch of its own, and its bytes and its mark land in any
 * order that the fence allows. Open batches, a rank's messages to itself and the second lane are left out.
 *
 * passes: PLAIN
 * fails: NO_FENCE_BEFORE_MARK
 * fails: NO_WAIT_FOR_DELIVERY
 * fails: NO_WAIT_FOR_ARRIVALS
 * fails: NO_TRACKING_IN_FIRST_ROUND
 * fails: NO_TRACKING_OF_REPLIES
 */

#define HOPS 3 /* The handlers that each message meets. */
#define TRACKED 8 /* A message is the hops that it has left, and this bit. */
#define AT(rank, number) (rank * HOPS + number)

byte outbox[2 * HOPS], sealed[2], delivered[2];
byte inbox[2 * HOPS], claimed[2], handled[2];
bit marks[2 * HOPS];
bit inFirstRound[2];
byte trackedBatches[2];

/* The allReduce. A rank can be one ahead of the other, so two sums take turns. */
byte entered[2], given[4];

inline send(message) {
  outbox[AT(me, sealed[me])] = message; sealed[me]++
}

proctype sender(bit me) {
  bit bytesDue, markDue;
end:
  do
  :: atomic { delivered[me] < sealed[me] -> claimed[1 - me]++; bytesDue = 1; markDue = 1 };
     do
     :: atomic { bytesDue -> inbox[AT((1 - me), delivered[me])] = outbox[AT(me, delivered[me])]; bytesDue = 0 }
     :: atomic { markDue && (!bytesDue || NO_FENCE_BEFORE_MARK) -> marks[AT((1 - me), delivered[me])] = 1; markDue = 0 }
     :: atomic { !bytesDue && !markDue -> delivered[me]++ }; break
     od
  od
}

/* A send holds the endpoint's lock, as sealing does, so it is one step. */
proctype handler(bit me) {
  byte message;
end:
  do
  :: atomic { handled[me] < HOPS && marks[AT(me, handled[me])] -> message = inbox[AT(me, handled[me])]; assert(message != 0) };
     atomic {
       if
       :: message % TRACKED == 1
       :: message % TRACKED > 1 ->
          if
          :: (inFirstRound[me] && !NO_TRACKING_IN_FIRST_ROUND) || (message & TRACKED && !NO_TRACKING_OF_REPLIES) ->
             send(message % TRACKED - 1 + TRACKED); trackedBatches[me]++
          :: else -> send(message % TRACKED - 1)
          fi
       :: else
       fi;
       message = 0
     };
     handled[me]++
  od
}

inline deliverAll() {
  due = sealed[me];
  atomic { delivered[me] >= due || NO_WAIT_FOR_DELIVERY -> due = 0 }
}

inline allReduce(value) {
  atomic { entered[me]++; given[2 * me + entered[me] % 2] = value };
  atomic { entered[1 - me] >= entered[me] -> sum = given[entered[me] % 2] + given[2 + entered[me] % 2] }
}

inline handleArrivals() {
  due = claimed[me];
  atomic { handled[me] >= due || NO_WAIT_FOR_ARRIVALS -> due = 0 }
}

proctype program(bit me) {
  byte before, latest, due, sum;
  atomic { send(HOPS) };
  before = trackedBatches[me];
  inFirstRound[me] = 1;
  deliverAll();
  allReduce(0);
  handleArrivals();
  inFirstRound[me] = 0;
  do
  :: latest = trackedBatches[me];
     deliverAll();
     allReduce(latest - before);
     if :: sum == 0 -> break :: else fi;
     before = latest;
     handleArrivals()
  od;
  assert(handled[0] == HOPS && handled[1] == HOPS)
}

init {
  atomic { run program(0); run program(1); run sender(0); run sender(1); run handler(0); run handler(1) }
}
