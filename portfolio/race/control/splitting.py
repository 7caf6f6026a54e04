"""Joins a race to its trees of cubes: it answers each member's report with its next task."""

from __future__ import annotations

from array import array

from engines.formula import HUGE_FORMULA
from engines.run_setup import Cubing
from portfolio.configuration.model import Split
from portfolio.race.channels.messages import DEBUG, Kind, Message
from portfolio.race.control.launch import WorkerProcess
from portfolio.race.control.race import Attachment, Race
from portfolio.race.cubes.dealer import SHORTEST_TASK, dealer_for
from portfolio.race.cubes.rota import Rota, Source
from portfolio.race.planning.plan import Member

# Before its first sample, a race does this much work for each word of the formula, and at least
# the second figure. The sample then adds a few percent.
TICKS_A_WORD_FIRST, TICKS_FIRST = 600, 150_000_000


def may_split(race: Race) -> bool:
    """On a huge formula, the lookahead's own copy could cost a job that fits today its place."""
    is_huge = race.problem.common.size > HUGE_FORMULA
    return any(race.groups.takers) and not (is_huge and race.plan.split is Split.AUTO)


class Splitting(Attachment):
    def __init__(self, race: Race) -> None:
        self.race = race
        self._rotas = {
            branch: self._open(branch) for branch in (False, True) if race.groups.takers[branch]
        }
        self._frozen_for_host = 0

    def _open(self, branch: bool) -> Rota:
        race, context = self.race, self.race.context
        source: Source
        if context.relay:
            source = context.relay.cubes(branch)
        else:
            saved = context.gains.trees[branch]
            source = race.dealers[branch] = dealer_for(
                saved, race.plan.split, race.members[0].seed, context.cubes, SHORTEST_TASK
            )
        return Rota(source, SHORTEST_TASK)

    def equip(self, member: Member) -> Member:
        race, branch = self.race, member.config.breaks_symmetry
        if member.number not in race.groups.takers[branch]:
            return member
        if member.losses and member.proof and not member.proof.joint:
            # The proof of the closed cubes has gone with the member's process.
            self._rotas[branch] = self._open(branch)
        rota = self._rotas[branch]
        patience = 0
        if race.plan.split is Split.AUTO:
            ticks = max(TICKS_A_WORD_FIRST * race.problem.common.size, TICKS_FIRST)
            own = int(ticks * rota.source.portion)
            patience = max(0, own - rota.source.work) // len(race.groups.takers[branch])
        frozen = array("i", rota.enrol(member.number)).tobytes()
        cubing = Cubing(patience, frozen, compares=race.context.cubes.is_survey)
        return member._replace(cubes=cubing, awaits_tasks=member.paced or race.jobs == 1)

    def hears(self, process: WorkerProcess, message: Message) -> bool:
        if message.kind != Kind.REPORT:
            return False
        import pickle

        if member := self.race.speaker(process, message):
            rota = self._rotas[member.config.breaks_symmetry]
            task = rota.answer(member.number, report := pickle.loads(message.payload))
            process.tell(Message(Kind.TASK, member.number, pickle.dumps(task)))
            if report.serial:
                share = f"{rota.source.share:.0%} of the work goes to cubes"
                self.race.context.say(f"{member} refuted {report.refuted} cubes; {share}", DEBUG)
        return True

    def tend(self) -> None:
        race = self.race
        for rota in self._rotas.values():
            for number in rota.accounts.keys() & race.standings.outcomes.keys():
                rota.dismiss(number)
        if race.context.host and (main := self._rotas.get(False)):
            race.context.host.freeze(main.source.frozen[self._frozen_for_host :])
            self._frozen_for_host = len(main.source.frozen)
