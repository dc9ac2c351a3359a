"""How a file was read, in words."""

from parity_audit._commands.show import Reading


def reading_notes(reading: Reading) -> list[str]:
    notes = [*reading.table.cautions, *reading.table.notes]
    if reading.rounded:
        notes.append("Numbers are compared to the digits printed.")
    suspicion = reading.lost_digits
    if suspicion:
        notes.append(
            f"The numbers seem to have lost digits ({suspicion.cause}), and are still "
            f"compared as they stand. {suspicion.fix}, or accept them with --rounded."
        )
    return notes
