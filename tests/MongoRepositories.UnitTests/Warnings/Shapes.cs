using System.Globalization;

namespace MongoRepositories.UnitTests.Warnings;

/// <summary>An object that can be given a value and asked for it, however it keeps that.</summary>
public interface IShape
{
    void Put(int value);

    string Observe();
}

/// <summary>Classes whose value does not survive a save.</summary>
public static class Lossy
{
    public sealed class Basket : IShape
    {
        private readonly List<int> _basketItems = [];

        public IReadOnlyList<int> Items => _basketItems;
        public string Name { get; set; }

        public void Put(int value) => _basketItems.Add(value);
        public string Observe() => string.Join(',', Items);
    }

    public sealed class OpenList : IShape
    {
        public List<int> Items => Hidden;
        public string Name { get; set; }
        private List<int> Hidden { get; } = [];

        public void Put(int value) => Items.Add(value);
        public string Observe() => string.Join(',', Items);
    }

    public sealed class FilledElsewhere : IShape
    {
        private readonly HashSet<int> _all = [];

        public IReadOnlySet<int> Items => _all;
        public string Name { get; set; }

        public void Put(int value) => Include(_all, value);
        public string Observe() => string.Join(',', Items);

        private static void Include(HashSet<int> set, int value) => set.Add(value);
    }

    public sealed class LateList : IShape
    {
        private List<int> _all;

        public IEnumerable<int> Items => _all ?? [];
        public string Name { get; set; }

        public void Put(int value) => (_all ??= []).Add(value);
        public string Observe() => string.Join(',', Items);
    }

    public sealed class Counter : IShape
    {
        private int _count;

        public string Name { get; set; }

        public void Put(int value) => Interlocked.Add(ref _count, value);
        public string Observe() => $"{_count}";
    }

    public sealed class Flag : IShape
    {
        private bool _open = true;

        public string Name { get; set; }
        public bool IsClosed => !_open;

        public void Put(int value) => _open = false;
        public string Observe() => $"{IsClosed}";
    }

    public sealed class Internal : IShape
    {
        public string Name { get; set; }
        internal int Secret { get; set; }

        public void Put(int value) => Secret = value;
        public string Observe() => $"{Secret}";
    }

    public sealed class InLambda : IShape
    {
        private int _last;

        public string Name { get; set; }

        public void Put(int value) => Array.ForEach([1], factor => _last = factor * value);
        public string Observe() => $"{_last}";
    }

    public sealed class Slots : IShape
    {
        private readonly Dictionary<string, int> _slots = [];

        public string Name { get; set; }

        public int this[string key] => _slots.GetValueOrDefault(key);

        public void Put(int value) => _slots["a"] = value;
        public string Observe() => $"{this["a"]}";
    }

    public sealed class EmptySetter : IShape
    {
        private readonly List<int> _seen = [];

        public int Count { get => _seen.Count; set => _ = value; }

        public void Put(int value) => _seen.Add(value);
        public string Observe() => $"{Count}";
    }

    public sealed class Token : IShape
    {
        private readonly Guid _secret = Guid.NewGuid();

        public int Value { get; set; }

        public void Put(int value) => Value = value;
        public string Observe() => $"{_secret}";
    }

    public sealed class Price : IShape
    {
        public Money Amount { get; set; }

        public void Put(int value) => Amount = new(value, "EUR");
        public string Observe() => $"{Amount.Euros}";
    }

    public readonly struct Money(long cents, string currency)
    {
        public string Currency { get; } = currency;
        public decimal Euros => cents / 100m;
    }

    public sealed class Contact : IShape
    {
        public Email Email { get; set; } = new("none");

        public void Put(int value) => Email = new($"{value}@example.org");
        public string Observe() => Email.Address;
    }

    public sealed class Email(string text)
    {
        private readonly string _text = text;

        private Email()
            : this("")
        {
        }

        public bool IsVerified { get; set; }
        public string Address => _text;
    }

    public abstract class Ledger
    {
        private decimal _sum;

        public decimal Balance => _sum;

        public void Put(int value) => _sum += value;
    }

    public sealed class Inherited : Ledger, IShape
    {
        public string Name { get; set; }

        public string Observe() => $"{Balance}";
    }
}

/// <summary>Classes with fields that are not stored, and that lose nothing by it.</summary>
public static class Sound
{
    public interface IMailer
    {
        void Send(int value);
    }

    public interface IDomainEvent;

    public sealed record Changed : IDomainEvent;

    public sealed class Plain : IShape
    {
        private readonly List<int> _items = [];

        public IReadOnlyList<int> Items => _items;

        public void Put(int value) => _items.Add(value);
        public string Observe() => string.Join(',', Items);
    }

    public sealed class Marked : IShape
    {
        [Field("all")]
        private readonly List<int> _basketItems = [];

        public IReadOnlyList<int> Items => _basketItems;

        public void Put(int value) => _basketItems.Add(value);
        public string Observe() => string.Join(',', Items);
    }

    public sealed class Renamed : IShape
    {
        private int _other;

        public int Value { get => _other; set => Assign(ref _other, value); }

        public void Put(int value) => _other = value;
        public string Observe() => $"{Value}";

        private static void Assign<T>(ref T target, T value) => target = value;
    }

    public sealed class Cached : IShape
    {
        private string _text;
        private int? _double;
        private bool _stale = true;
        private int _triple;

        public int Value { get; set; }
        public string Label => _text ??= $"#{Value}";

        public int Tripled
        {
            get
            {
                if (_stale)
                {
                    (_triple, _stale) = (Value * 3, false);
                }

                return _triple;
            }
        }

        public int Twice() => _double ??= Value * 2;

        public void Put(int value)
        {
            Value = value;
            _text = null;
            _double = null;
            _stale = true;
        }

        public string Observe() => $"{Label} {Twice()} {Tripled}";
    }

    public sealed class Memoized : IShape
    {
        private readonly Dictionary<int, int> _squares = [];

        public int Value { get; set; }

        public void Put(int value) => Value = value;
        public string Observe() => $"{Square(Value)}";

        private int Square(int number) => _squares.TryGetValue(number, out var square) ? square : _squares[number] = number * number;
    }

    public sealed class SetterDerived : IShape
    {
        private string _digits = "0";

        public int Value
        {
            get;
            set
            {
                field = value;
                _digits = value.ToString(CultureInfo.InvariantCulture);
            }
        }

        public void Put(int value) => Value = value;
        public string Observe() => _digits;
    }

    public sealed class ConstructorDerived : IShape
    {
        public Word Word { get; set; } = new("");

        public void Put(int value) => Word = new($"w{value}");
        public string Observe() => Word.Loud;
    }

    public sealed class Word(string text)
    {
        private readonly string _upper = text.ToUpperInvariant();

        public string Text { get; } = text;
        public string Loud => _upper;
    }

    public sealed class Constants : IShape
    {
        private readonly List<int> _banned = [-1];
        private readonly int _most = 5;

        public List<int> Values { get; set; } = [];

        public void Put(int value)
        {
            if (!_banned.Contains(value) && Values.Count < _most)
            {
                Values.Add(value);
            }
        }

        public string Observe() => string.Join(',', Values);
    }

    public sealed class Served : IShape
    {
        private readonly Lock _gate = new();
        private readonly object _other = new();
        private IMailer _mailer;
        private TimeProvider _time;
        private Func<int, int> _rule;

        public int Value { get; set; }

        public void Attach(IMailer mailer, TimeProvider time, Func<int, int> rule) => (_mailer, _time, _rule) = (mailer, time, rule);

        public void Put(int value)
        {
            lock (_gate)
            {
                Value = _rule?.Invoke(value) ?? value;
                _mailer?.Send(HashCode.Combine(_time, _other));
            }
        }

        public string Observe() => $"{Value}";
    }

    public sealed class Eventful : IShape
    {
        private readonly List<IDomainEvent> _raised = [];

        public int Value { get; set; }
        public IEnumerable<IDomainEvent> Events => _raised;

        public void Put(int value)
        {
            Value = value;
            _raised.Add(new Changed());
        }

        public string Observe() => $"{Value}";
    }

    public sealed class Disowned : IShape
    {
        [Transient]
        private int _puts;
        private int _scratch;

        public int Value { get; set; }

        [Transient]
        public int Draft => _scratch;
        public bool IsUsed => _scratch + _puts > 0;

        public void Put(int value) => (Value, _scratch, _puts) = (value, value, _puts + 1);
        public string Observe() => $"{Value}";
    }
}
