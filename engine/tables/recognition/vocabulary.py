"""The headers that people use for each column, the surest first.

Case, spaces and punctuation do not matter. After "?" come words so vague that they count only
where the cells fit.
"""

_ENGLISH = {
    "id": "identifier, element id, item id, part id, component id, node id, uid, tag, tag no, "
    "tag number, part number, part no, part num, pn, component number, item code, part code, "
    "material number, item number, item no, item, code, child, child id, ? component, part, "
    "element, equipment, number, no, pos, position",
    "parent": "parent id, parent uid, parent code, parent tag, parent item, parent part, "
    "parent no, parent number, parent part number, parent pn, parent assembly, "
    "next higher assembly, nha, ? part of, belongs to, assembly, parent name",
    "level": "level, bom level, lvl, indenture level, indenture, indent level, outline level, "
    "explosion level, depth",
    "outline": "outline, outline number, outline no, wbs, wbs code, wbs number, hierarchy",
    "name": "part name, item name, component name, element name, description, part description, "
    "item description, component description, desc, title, nomenclature",
    "quantity": "qty per, quantity per, qty per assembly, quantity per assembly, qty per parent, "
    "qty, qnty, item qty, unit qty, qty required, count, number of units",
    "structure": "redundancy type",
    "required": "k required, number required",
    "law": "distribution, life distribution, failure distribution, lifetime law",
    "mean_life": "mttf, mean time to failure, mtbf, mean time between failures, "
    "mean time between failure, mean lifetime, average life, ? life, lifetime, t0",
    "failure_rate": "lambda, λ, λp, fail rate, hazard rate, unit failure rate, ? fr",
    "cv": "coefficient of variation, variation coefficient, cov, scatter cv",
    "shape": "beta, β, weibull beta, weibull β, shape parameter",
    "scale": "eta, η, weibull eta, weibull η, scale parameter, characteristic life",
    "p0": "initial reliability, works at start p0",
    "replace_time": "time to replace, swap time, mttr, mean time to repair, mean time to restore, "
    "repair time, time to repair, restoration time",
    "replace_cost": "repair cost, ? unit cost, unit price, part cost, cost, price",
    "diagnose_time": "diagnostic time, troubleshooting time",
    "diagnose_cost": "diagnostic cost",
    "replace_cv": "repair cv, repair time cv, mttr cv, repair scatter cv",
    "stock": "spares, spares held, spares in stock, stock level, in stock, on hand, qty on hand, "
    "quantity on hand, stock qty, stock quantity, base stock",
    "lead_time": "delivery time, procurement time, procurement lead time, supplier lead time, "
    "replenishment time, planned delivery time",
    "shelf": "spares pool, spare pool, stock pool",
    "age": "current age, present age, running hours, operating hours, hours run",
    "swap": "swapped unit",
    "renew_every": "renewal age, renewal interval, replace every, replacement interval",
    "test_every": "test interval, test period, proof test interval, proof test period",
    "warning_time": "p-f interval, pf time",
    "common_cause": "beta factor, β factor, ccf, ccf beta, common cause factor",
    "service": "service kind, maintenance kind",
    "service_time": "maintenance time, pm time",
    "service_cost": "maintenance cost, pm cost",
    "replace_probability": "replacement probability",
    "efficiency": "service efficiency d",
}
_RUSSIAN = {
    "id": "идентификатор, ид, код, обозначение, децимальный номер, номер детали, артикул, шифр, "
    "позиционное обозначение, поз обозначение, ? элемент, компонент, деталь, позиция, поз, номер, "
    "no пп",
    "parent": "родитель, код родителя, id родителя, ид родителя, родительский элемент, "
    "родительский узел, входит в, куда входит, ? узел, сборка",
    "level": "уровень, уровень вложенности, уровень входимости, уровень разукрупнения",
    "outline": "иерархический номер, структурный номер, номер в структуре",
    "name": "наименование, название, наименование элемента, имя, описание",
    "quantity": "количество, кол-во, кол, к-во",
    "structure": "структура, соединение",
    "required": "требуется",
    "law": "закон, закон распределения, распределение",
    "mean_life": "средняя наработка до отказа, наработка до отказа, средняя наработка на отказ, "
    "наработка на отказ, средняя наработка, ? наработка, тср, т0",
    "failure_rate": "интенсивность отказов, интенсивность отказа, лямбда, ? интенсивность",
    "cv": "коэффициент вариации, коэф вариации",
    "shape": "параметр формы, бета",
    "scale": "параметр масштаба, эта",
    "p0": "начальная вероятность",
    "replace_time": "время замены, среднее время восстановления, время восстановления, "
    "время ремонта, ? тв",
    "replace_cost": "стоимость замены, стоимость ремонта, ? стоимость, цена",
    "diagnose_time": "время диагностики, время диагностирования, время поиска",
    "diagnose_cost": "стоимость диагностики",
    "stock": "запас, зип, запас зип, на складе, количество на складе",
    "lead_time": "срок поставки, время поставки",
    "age": "возраст, текущая наработка",
    "test_every": "период проверки, интервал проверки",
    "replaceable": "заменяемый",
    "service": "вид то, виды то",
    "service_time": "время то, время обслуживания",
    "service_cost": "стоимость то, стоимость обслуживания",
    "replace_probability": "вероятность замены",
    "time_reserve": "резерв времени",
    "efficiency": "эффективность то",
}
_UKRAINIAN = {
    "id": "ідентифікатор, ід, код, позначення, децимальний номер, номер деталі, артикул, шифр, "
    "позиційне позначення, ? елемент, компонент, деталь, позиція, поз, номер, no зп",
    "parent": "батько, батьківський, батьківський елемент, батьківський вузол, код батька, "
    "id батька, входить до, входить в, куди входить, ? вузол, збірка",
    "level": "рівень, рівень вкладеності, рівень входження",
    "outline": "ієрархічний номер, структурний номер, номер у структурі",
    "name": "найменування, назва, назва елемента, опис",
    "quantity": "кількість, к-сть, кільк",
    "structure": "структура, з'єднання",
    "required": "потрібно",
    "law": "закон, закон розподілу, розподіл",
    "mean_life": "середнє напрацювання до відмови, напрацювання до відмови, "
    "середній наробіток до відмови, наробіток до відмови, середнє напрацювання на відмову, "
    "напрацювання на відмову, середній наробіток на відмову, наробіток на відмову, "
    "середнє напрацювання, ? напрацювання, наробіток, тср, т0",
    "failure_rate": "інтенсивність відмов, інтенсивність відмови, лямбда, ? інтенсивність",
    "cv": "коефіцієнт варіації, коеф варіації",
    "shape": "параметр форми, бета",
    "scale": "параметр масштабу, ета",
    "p0": "початкова ймовірність",
    "replace_time": "час заміни, середній час відновлення, час відновлення, час ремонту, ? тв",
    "replace_cost": "вартість заміни, вартість ремонту, ? вартість, ціна",
    "diagnose_time": "час діагностики, час діагностування, час пошуку",
    "diagnose_cost": "вартість діагностики",
    "stock": "запас, зіп, запас зіп, на складі, кількість на складі",
    "lead_time": "термін постачання, термін поставки, час постачання",
    "age": "вік, поточне напрацювання",
    "test_every": "період перевірки, інтервал перевірки",
    "replaceable": "замінний",
    "service": "вид то, види то",
    "service_time": "час то, час обслуговування",
    "service_cost": "вартість то, вартість обслуговування",
    "replace_probability": "ймовірність заміни",
    "time_reserve": "резерв часу",
    "efficiency": "ефективність то",
}
SYNONYMS = {"en": _ENGLISH, "ru": _RUSSIAN, "uk": _UKRAINIAN}
