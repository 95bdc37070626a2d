// The status report's layout. Every word and number comes from pdf.py, as data.
#let report = json(bytes(sys.inputs.report))

#let ink = rgb("#22282e")
#let muted = rgb("#4a545e")
#let blue = rgb("#005a8e")
#let pale = rgb("#f0f6fb")
#let rule = 0.5pt + rgb("#d3d9df")

#let small(body) = text(size: 8.5pt, weight: "regular", fill: muted, body)
#let shortened(name, most) = {
  let characters = name.clusters()
  if characters.len() > most { characters.slice(0, most - 1).join().trim() + "…" } else { name }
}

#set document(title: report.name + " · " + report.subject)
#set text(font: report.font, size: 10.5pt, fill: ink, lang: report.language, region: "CA")
#set par(leading: 0.6em, spacing: 0.95em)
#set list(spacing: 0.75em, marker: text(fill: muted, "•"))
#set page(
  paper: "us-letter",
  margin: (x: 0.9in, top: 0.95in, bottom: 0.9in),
  header: context if here().page() > 1 {
    small(shortened(report.name, 70) + h(1fr) + report.subject)
  },
  footer: context small({
    report.citation
    h(1fr)
    counter(page).display("1 / 1", both: true)
  }),
)
// A name with no spaces may break anywhere, rather than run off the page.
#show regex("[^\s]{28,}"): word => word.text.clusters().map(box).join()

#set heading(numbering: (..n) => if n.pos().len() == 1 { numbering("1.", ..n) })
#show title: set text(size: if report.name.len() > 70 { 17pt } else { 24pt }, weight: "semibold")
#show title: set par(leading: 0.45em)
#show heading.where(level: 1): set text(size: 14pt, weight: "semibold", fill: blue)
#show heading.where(level: 1): set block(above: 2em, below: 0.9em)
#show heading.where(level: 2): set text(size: 10.5pt, weight: "semibold")
#show heading.where(level: 2): set block(above: 1.4em, below: 0.9em)
#set figure(gap: 0.7em)
#set figure.caption(position: top, separator: ". ")
#show figure: set block(above: 1.8em, below: 2em)
#show figure.caption: it => block(sticky: true, width: 100%, above: 0pt, below: 0pt, {
  align(left, text(size: 10pt, weight: "semibold", it))
})

#let panel(title, colour, fill, body) = block(
  width: 100%,
  inset: (x: 13pt, y: 12pt),
  spacing: 11pt,
  fill: fill,
  stroke: (left: 3pt + colour),
  {
    show heading: set text(size: 11pt, fill: ink)
    show heading: it => block(above: 0pt, below: 0.9em, sticky: true, it.body)
    heading(numbering: none, outlined: false, bookmarked: true, title)
    body
  },
)

#let figures(all) = {
  set par(leading: 0.45em)
  table(
    columns: all.len() * (auto,),
    column-gutter: 1fr,
    stroke: none,
    inset: (x, y) => (left: 0pt, y: 3pt, right: if x + 1 < all.len() { 14pt } else { 0pt }),
    align: (x, y) => if y == 0 { bottom } else { top },
    table.header(..all.map(one => small(one.name))),
    ..all.map(one => text(size: 13pt, weight: "semibold", one.value)),
    ..all.map(one => small(one.detail)),
  )
}

#let chart(part) = figure(kind: image, supplement: report.words.figure, caption: part.title, {
  block(below: 0pt, image(bytes(part.image), format: "svg", width: 100%, alt: part.alt))
  block(above: 3pt, width: 100%, align(left, for key in part.legend {
    let swatch = pdf.artifact(image(bytes(key.image), format: "svg", height: 9pt))
    box(box(swatch, baseline: 1.5pt) + h(4pt) + small(key.label))
    h(11pt, weak: true)
  }))
})

#let beside(range) = if range != "" { small("(" + range + ")") }

// With `room`, the range goes beside the estimate, in a box that keeps the estimates in line.
#let cell(value, room) = {
  value.text
  if room == none {
    if value.range != "" { linebreak() + small(value.range) }
  } else if room > 0pt {
    " " + box(width: room, align(left, beside(value.range)))
  }
  for note in value.notes { linebreak() + small(note) }
}

// A heading over numbers wraps, and leaves the room to the names. It needs a context.
#let column-heading(part, x) = {
  let strong(words) = text(size: 9pt, weight: "semibold", words)
  let (heading, numeric) = part.columns.at(x)
  if not numeric { return strong(heading) }
  let words = strong(heading.replace(": ", ":\n"))
  let most = if part.columns.len() <= 5 { 1.6in } else {
    let pieces = heading.split(" ").map(strong) + part.rows.map(row => cell(row.at(x), none))
    calc.max(..pieces.map(piece => measure(piece).width)) + 1pt
  }
  if measure(words).width > most { box(width: most, words) } else { words }
}

#let listing(part) = {
  let all-words = part.columns.all(column => not column.numeric)
  let widths = part.columns.enumerate().map(((x, column)) => {
    let stretches = if part.dense {
      part.columns.len() == 2 or part.rows.any(row => row.at(x).range != "")
    } else { not column.numeric and not (all-words and x == 0) }
    if stretches { 1fr } else { auto }
  })
  // What is kept in one piece must fit on a page, however much a user has written.
  let lengths = part.rows.flatten().map(value => (value.text, ..value.notes).join().len())
  show figure: set block(breakable: part.rows.len() > 12 or lengths.sum(default: 0) > 1200)
  figure(kind: table, supplement: report.words.table, caption: part.title, {
    set text(size: 9.5pt, number-width: "tabular")
    set par(leading: 0.5em)
    set table.cell(breakable: lengths.any(number => number > 600))
    if part.note != "" {
      block(sticky: true, width: 100%, above: 0pt, below: 5pt, align(left, small(part.note)))
    }
    let room(x) = if part.dense {
      calc.max(..part.rows.map(row => measure(beside(row.at(x).range)).width))
    }
    block(above: 0pt, below: 0pt, context {
      let rooms = range(widths.len()).map(room)
      table(
        columns: widths,
        inset: (x: 6pt, y: if part.dense { 3.6pt } else { 5pt }),
        align: (x, y) => (
          (if part.columns.at(x).numeric { right } else { left }) + (if y == 0 { bottom } else { top })
        ),
        stroke: (x, y) => (bottom: if y == 0 { 0.8pt + ink } else { rule }),
        fill: (x, y) => if y - 1 == part.highlighted { pale },
        table.header(..range(widths.len()).map(x => column-heading(part, x))),
        ..part.rows.enumerate().map(((index, row)) => row.zip(rooms).map(((value, room)) => {
          set text(weight: "semibold") if index == part.highlighted
          cell(value, room)
        })).flatten(),
      )
    })
  })
}

// The first page.
#block(below: 12pt, width: 100%, inset: (bottom: 7pt), stroke: (bottom: 1.5pt + blue), {
  text(size: 10pt, weight: "semibold", tracking: 0.06em, fill: blue, upper(report.kind))
})
#block(above: 16pt, below: 11pt, title(report.name))
#text(size: 14pt, fill: muted, report.subject)

#for tag in report.tags {
  let fill = if tag.caution { rgb("#fdeccb") } else { rgb("#e9edf1") }
  box(fill: fill, radius: 8pt, inset: (x: 7pt, y: 4.5pt), text(size: 9pt, tag.text))
  h(4pt, weak: true)
}

#if report.decision != none {
  panel(report.decision.title, rgb("#007a59"), rgb("#edf8f4"), {
    par(text(size: 12.5pt, weight: "semibold", report.decision.lines.first()))
    for line in report.decision.lines.slice(1) { par(text(size: 9.5pt, line)) }
  })
}

#panel(report.advice.title, blue, pale, {
  par(text(size: 12.5pt, weight: "semibold", report.advice.sentence))
  block(spacing: 11pt, figures(report.advice.figures))
  par(text(size: 9.5pt, fill: muted, report.advice.note))
  if report.decision == none { par(text(size: 9.5pt, weight: "semibold", report.undecided)) }
})

#if report.warnings.lines.len() > 0 {
  panel(report.warnings.title, rgb("#e69f00"), rgb("#fff8ea"), {
    set text(size: 9.5pt)
    list(..report.warnings.lines)
  })
}

#block(above: 22pt, breakable: false, {
  show heading: set text(size: 11pt)
  show outline.entry: set block(above: 0.75em)
  show outline.entry: set text(size: 10pt)
  set outline.entry(fill: repeat(text(fill: muted, "."), gap: 0.3em))
  outline(title: report.words.contents, target: heading.where(level: 1, outlined: true))
})

#for section in report.sections {
  heading(section.title)
  for (index, part) in section.parts.enumerate() {
    if part.kind == "text" {
      let leads = index + 1 < section.parts.len()
      block(sticky: leads and part.text.len() < 600, par(part.text))
    } else if part.kind == "points" {
      heading(level: 2, numbering: none, part.title)
      list(..part.lines)
    } else if part.kind == "chart" {
      chart(part)
    } else {
      listing(part)
    }
  }
}
