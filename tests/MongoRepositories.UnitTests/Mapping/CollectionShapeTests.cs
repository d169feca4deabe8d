using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;

namespace MongoRepositories.UnitTests.Mapping;

public class CollectionShapeTests
{
    [CaseOf<int[]>]
    [CaseOf<List<int>>]
    [CaseOf<IEnumerable<int>>]
    [CaseOf<ICollection<int>>]
    [CaseOf<IList<int>>]
    [CaseOf<IReadOnlyCollection<int>>]
    [CaseOf<IReadOnlyList<int>>]
    [CaseOf<HashSet<int>>]
    [CaseOf<ISet<int>>]
    [CaseOf<IReadOnlySet<int>>]
    [CaseOf<SortedSet<int>>]
    [CaseOf<LinkedList<int>>]
    [CaseOf<Queue<int>>]
    [CaseOf<ConcurrentQueue<int>>]
    [CaseOf<ConcurrentStack<int>>]
    [CaseOf<Collection<int>>]
    [CaseOf<ObservableCollection<int>>]
    [CaseOf<ReadOnlyCollection<int>>]
    [CaseOf<ReadOnlySet<int>>]
    [CaseOf<ImmutableArray<int>>]
    [CaseOf<ImmutableArray<int>?>]
    [CaseOf<ImmutableList<int>>]
    [CaseOf<IImmutableList<int>>]
    [CaseOf<ImmutableHashSet<int>>]
    [CaseOf<IImmutableSet<int>>]
    [CaseOf<ImmutableSortedSet<int>>]
    [CaseOf<ImmutableQueue<int>>]
    [CaseOf<FrozenSet<int>>]
    [CaseOf<Numbers>]
    public void A_collection_is_an_array_in_its_own_order<T>()
    {
        var read = Mapper.Default.Read<Box<T>>("{ v: [1, 2, 3] }");

        Assert.That(((IEnumerable<int>)read.V).ToList(), Is.EqualTo(new[] { 1, 2, 3 }));
        Mapper.Default.Stores(read, "{ v: [1, 2, 3] }");
    }

    [CaseOf<Stack<int>>]
    [CaseOf<ImmutableStack<int>>]
    [CaseOf<IImmutableStack<int>>]
    public void A_stack_is_stored_in_the_order_pushed<T>()
    {
        var read = Mapper.Default.Read<Box<T>>("{ v: [1, 2, 3] }");

        Assert.That(((IEnumerable<int>)read.V).First(), Is.EqualTo(3));
        Mapper.Default.Stores(read, "{ v: [1, 2, 3] }");
    }

    [CaseOf<Dictionary<int, string>>]
    [CaseOf<IDictionary<int, string>>]
    [CaseOf<IReadOnlyDictionary<int, string>>]
    [CaseOf<SortedDictionary<int, string>>]
    [CaseOf<SortedList<int, string>>]
    [CaseOf<OrderedDictionary<int, string>>]
    [CaseOf<ConcurrentDictionary<int, string>>]
    [CaseOf<ReadOnlyDictionary<int, string>>]
    [CaseOf<ImmutableDictionary<int, string>>]
    [CaseOf<IImmutableDictionary<int, string>>]
    [CaseOf<ImmutableSortedDictionary<int, string>>]
    [CaseOf<FrozenDictionary<int, string>>]
    public void A_dictionary_is_a_document_and_reads_the_drivers_pairs_too<T>()
    {
        string[] forms = ["{ '1': 'a', '2': null }", "[[1, 'a'], [2, null]]", "[{ k: 1, v: 'a' }, { k: 2, v: null }]"];
        foreach (var form in forms)
        {
            Mapper.Default.Stores(Mapper.Default.Read<Box<T>>($"{{ v: {form} }}"), $"{{ v: {forms[0]} }}");
        }

        Assert.That(Mapper.Default.ReadError<Box<T>>("{ v: { '1': 'a', '01': 'b' } }"), Does.Contain("same key"));
    }

    [Test]
    public void Classes_inside_grids_tuples_and_nested_collections_follow_the_conventions()
    {
        Mapper.Default.Stores(new Box<Cell[,]>(new[,] { { new Cell(1) }, { new Cell(2) } }), "{ v: [[{ rowNo: 1 }], [{ rowNo: 2 }]] }");
        Mapper.Default.Stores(new Box<(Cell, int)>((new(1), 2)), "{ v: [{ rowNo: 1 }, 2] }");
        Mapper.Default.Stores(new Box<Tuple<Cell>>(new(new(1))), "{ v: [{ rowNo: 1 }] }");
        Mapper.Default.Stores(new Box<Dictionary<string, Cell[][]>>(new() { ["A"] = [[new(1)]] }), "{ v: { A: [[{ rowNo: 1 }]] } }");
    }

    [Test]
    public void A_default_ImmutableArray_reads_back_as_default() =>
        Assert.That(Mapper.Default.Stores(new Box<ImmutableArray<int>>(default), "{ v: null }").V.IsDefault);

    [Test]
    public void The_drivers_wrapper_around_a_collection_is_read() =>
        Assert.That(Mapper.Default.Read<Box<IReadOnlySet<int>>>("{ v: { _t: 'HashSet', _v: [4] } }").V, Is.EqualTo(new[] { 4 }));

    private sealed class Numbers : List<int>;

    private sealed record Cell(int RowNo);
}
