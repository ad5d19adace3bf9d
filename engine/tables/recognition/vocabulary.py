"""The headers that people use for each column, the surest first.

Case, spaces and punctuation do not matter. After "?" come words so vague that they count only
where the cells fit. Each entry holds the English, the Russian and the Ukrainian headers.
"""

LEVEL, OUTLINE = "level", "outline"

SYNONYMS = {
    "id": (
        "identifier, element id, item id, part id, component id, node id, uid, tag, tag no, "
        "tag number, part number, part no, part num, pn, component number, item code, part code, "
        "material number, item number, item no, item, code, child, child id, "
        "? component, part, element, equipment, number, no, pos, position",
        "идентификатор, ид, код, обозначение, децимальный номер, номер детали, артикул, шифр, "
        "позиционное обозначение, поз обозначение, ? элемент, компонент, деталь, позиция, поз, "
        "номер, no пп",
        "ідентифікатор, ід, код, позначення, децимальний номер, номер деталі, артикул, шифр, "
        "позиційне позначення, ? елемент, компонент, деталь, позиція, поз, номер, no зп",
    ),
    "parent": (
        "parent id, parent uid, parent code, parent tag, parent item, parent part, parent no, "
        "parent number, parent part number, parent pn, parent assembly, next higher assembly, "
        "nha, ? part of, belongs to, assembly, parent name",
        "родитель, код родителя, id родителя, ид родителя, родительский элемент, "
        "родительский узел, входит в, куда входит, ? узел, сборка",
        "батько, батьківський, батьківський елемент, батьківський вузол, код батька, id батька, "
        "входить до, входить в, куди входить, ? вузол, збірка",
    ),
    LEVEL: (
        "level, bom level, lvl, indenture level, indenture, indent level, outline level, "
        "explosion level, depth",
        "уровень, уровень вложенности, уровень входимости, уровень разукрупнения",
        "рівень, рівень вкладеності, рівень входження",
    ),
    OUTLINE: (
        "outline, outline number, outline no, wbs, wbs code, wbs number, hierarchy",
        "иерархический номер, структурный номер, номер в структуре",
        "ієрархічний номер, структурний номер, номер у структурі",
    ),
    "name": (
        "part name, item name, component name, element name, description, part description, "
        "item description, component description, desc, title, nomenclature",
        "наименование, название, наименование элемента, имя, описание",
        "найменування, назва, назва елемента, опис",
    ),
    "quantity": (
        "qty per, quantity per, qty per assembly, quantity per assembly, qty per parent, qty, "
        "qnty, item qty, unit qty, qty required, count, number of units",
        "количество, кол-во, кол, к-во",
        "кількість, к-сть, кільк",
    ),
    "structure": ("redundancy type", "структура, соединение", "структура, з'єднання"),
    "required": ("k required, number required", "требуется", "потрібно"),
    "law": (
        "distribution, life distribution, failure distribution, lifetime law",
        "закон, закон распределения, распределение",
        "закон, закон розподілу, розподіл",
    ),
    "mean_life": (
        "mttf, mean time to failure, mtbf, mean time between failures, mean time between failure, "
        "mean lifetime, average life, ? life, lifetime, t0",
        "средняя наработка до отказа, наработка до отказа, средняя наработка на отказ, "
        "наработка на отказ, средняя наработка, ? наработка, тср, т0",
        "середнє напрацювання до відмови, напрацювання до відмови, середній наробіток до відмови, "
        "наробіток до відмови, середнє напрацювання на відмову, напрацювання на відмову, "
        "середній наробіток на відмову, наробіток на відмову, середнє напрацювання, "
        "? напрацювання, наробіток, тср, т0",
    ),
    "failure_rate": (
        "lambda, λ, λp, fail rate, hazard rate, unit failure rate, ? fr",
        "интенсивность отказов, интенсивность отказа, лямбда, ? интенсивность",
        "інтенсивність відмов, інтенсивність відмови, лямбда, ? інтенсивність",
    ),
    "cv": (
        "coefficient of variation, variation coefficient, cov, scatter cv",
        "коэффициент вариации, коэф вариации",
        "коефіцієнт варіації, коеф варіації",
    ),
    "shape": (
        "beta, β, weibull beta, weibull β, shape parameter",
        "параметр формы, бета",
        "параметр форми, бета",
    ),
    "scale": (
        "eta, η, weibull eta, weibull η, scale parameter, characteristic life",
        "параметр масштаба, эта",
        "параметр масштабу, ета",
    ),
    "p0": (
        "initial reliability, works at start p0",
        "начальная вероятность",
        "початкова ймовірність",
    ),
    "replace_time": (
        "time to replace, swap time, mttr, mean time to repair, mean time to restore, "
        "repair time, time to repair, restoration time",
        "время замены, среднее время восстановления, время восстановления, время ремонта, ? тв",
        "час заміни, середній час відновлення, час відновлення, час ремонту, ? тв",
    ),
    "replace_cost": (
        "repair cost, ? unit cost, unit price, part cost, cost, price",
        "стоимость замены, стоимость ремонта, ? стоимость, цена",
        "вартість заміни, вартість ремонту, ? вартість, ціна",
    ),
    "diagnose_time": (
        "diagnostic time, troubleshooting time",
        "время диагностики, время диагностирования, время поиска",
        "час діагностики, час діагностування, час пошуку",
    ),
    "diagnose_cost": ("diagnostic cost", "стоимость диагностики", "вартість діагностики"),
    "replace_cv": ("repair cv, repair time cv, mttr cv, repair scatter cv", "", ""),
    "stock": (
        "spares, spares held, spares in stock, stock level, in stock, on hand, "
        "qty on hand, quantity on hand, stock qty, stock quantity, base stock",
        "запас, зип, запас зип, на складе, количество на складе",
        "запас, зіп, запас зіп, на складі, кількість на складі",
    ),
    "lead_time": (
        "delivery time, procurement time, procurement lead time, supplier lead time, "
        "replenishment time, planned delivery time",
        "срок поставки, время поставки",
        "термін постачання, термін поставки, час постачання",
    ),
    "shelf": ("spares pool, spare pool, stock pool", "", ""),
    "age": (
        "current age, present age, running hours, operating hours, hours run",
        "возраст, текущая наработка",
        "вік, поточне напрацювання",
    ),
    "swap": ("swapped unit", "", ""),
    "renew_every": ("renewal age, renewal interval, replace every, replacement interval", "", ""),
    "test_every": (
        "test interval, test period, proof test interval, proof test period",
        "период проверки, интервал проверки",
        "період перевірки, інтервал перевірки",
    ),
    "warning_time": ("p-f interval, pf time", "", ""),
    "common_cause": ("beta factor, β factor, ccf, ccf beta, common cause factor", "", ""),
    "replaceable": ("", "заменяемый", "замінний"),
    "service": ("service kind, maintenance kind", "вид то, виды то", "вид то, види то"),
    "service_time": (
        "maintenance time, pm time",
        "время то, время обслуживания",
        "час то, час обслуговування",
    ),
    "service_cost": (
        "maintenance cost, pm cost",
        "стоимость то, стоимость обслуживания",
        "вартість то, вартість обслуговування",
    ),
    "replace_probability": ("replacement probability", "вероятность замены", "ймовірність заміни"),
    "time_reserve": ("", "резерв времени", "резерв часу"),
    "efficiency": ("service efficiency d", "эффективность то", "ефективність то"),
}
LANGUAGES = ("en", "ru", "uk")
